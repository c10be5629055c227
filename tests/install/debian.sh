#!/usr/bin/env bash
# Builds the Debian packages, and uses them unpacked, which leaves the system as it is.
# shellcheck source=tests/install/common.sh
source "$(dirname "$0")/common.sh"

follow 'As Debian packages' "$root"
main=$(echo "$root/build/packages/quadrille_${version}_"*.deb)
gdal=$(echo "$root/build/packages/quadrille-gdal_${version}_"*.deb)

depends=$(dpkg-deb --field "$main" Depends)
for package in libc6 libstdc++6 libhwy1 liblmdb0 libxxhash0 libzstd1 libfmt libpng libsimdjson \
  libhwy-dev liblmdb-dev libxxhash-dev libzstd-dev; do
  expect_in "$depends" "$package"
done
expect_none "dependencies" "$(matching -E 'gdal|quadrille' <<<"$depends")"
expect_in "$(dpkg-deb --field "$main" Suggests)" quadrille-gdal
expect_in "$(dpkg-deb --field "$gdal" Depends)" libgdal
expect_in "$(dpkg-deb --field "$gdal" Depends)" "quadrille (= $version)"
# apt can satisfy them all.
apt-get install --simulate --no-install-recommends "$main" "$gdal"

dpkg-deb --extract "$main" "$home/system"
dpkg-deb --extract "$gdal" "$home/system"
expect_command_works "$home/system/usr/bin/quadrille"
ls "$home"/system/usr/{include/quadrille/quadrille.hpp,share/man/man1/quadrille.1}
expect_in "$(PKG_CONFIG_PATH=$home/system/usr/lib/pkgconfig pkg-config --modversion quadrille)" "$version"
passed "the Debian packages"
