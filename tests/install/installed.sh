#!/usr/bin/env bash
# Installs the static and then the shared library, and builds the examples against each.
# shellcheck source=tests/install/common.sh
source "$(dirname "$0")/common.sh"
prefix=$home/.local

expect_usable() {
  expect_command_works "$prefix/bin/quadrille"
  expect_none "paths of the build" "$(matching -rIlF -e "$root" -e "$home" "$prefix")"
  diff -r "$root/include" "$prefix/include"

  rm -rf "$home/examples/build"
  follow 'With CMake' "$home/examples"
  expect_examples_work "$home/examples/build"
  follow 'With pkg-config' "$home/examples" | diff <(blocks examples/README.md taxis text) -
}

# find_version VERSION configures a project that asks for it, and prints what CMake says.
find_version() {
  mkdir -p "$home/asks"
  printf '%s\n' 'cmake_minimum_required(VERSION 3.25)' 'project(asks CXX)' \
    "find_package(quadrille $1 REQUIRED)" >"$home/asks/CMakeLists.txt"
  cmake --fresh -S "$home/asks" -B "$home/asks/build" -DCMAKE_PREFIX_PATH="$prefix" 2>&1 || true
}

follow 'From source' "$root"
[[ -f $prefix/lib/libquadrille.a ]] || fail "there is no static library"
expect_usable
expect_in "$(MANPATH=$prefix/share/man man quadrille)" "Quadrille $version"
"$prefix/bin/quadrille" --bash-completion | cmp - "$prefix/share/bash-completion/completions/quadrille"
shellcheck --shell=bash "$prefix/share/bash-completion/completions/quadrille"
expect_in "$(find_version $((${version%%.*} + 1)))" "not accepted"
expect_in "$(PKG_CONFIG_LIBDIR=/nonexistent find_version 1.0)" "The static library needs lmdb"
passed "the static library, the command, its man page and its completion"

rm -r "$prefix"
"$root/tools/dev" build -DBUILD_SHARED_LIBS=ON
cmake --install "$root/build/release" --prefix "$home/elsewhere"
mv "$home/elsewhere" "$prefix"
expect_usable
expect_in "$(readelf --dynamic "$home/examples/build/taxis")" "[libquadrille.so.${version%.*}]"
expect_in "$(PKG_CONFIG_LIBDIR=/nonexistent find_version 1.0)" "Generating done"
passed "the shared library, moved after its installation"

# Every export is of a class or function that the headers mark, and every one marked is exported.
marked=$(cat "$prefix"/include/quadrille/*.hpp |
  sed -nE 's/^class QUADRILLE_API (\w+).*/\1/p; s/^[^#(]*QUADRILLE_API [^(]*\b(\w+)\(.*/\1/p' | sort -u)
exported=$(nm --dynamic --demangle --defined-only --format=just-symbols "$prefix/lib/libquadrille.so" |
  sed -E 's/^((typeinfo|typeinfo name|vtable) for )?quadrille::(\w+).*/\3/' | sort -u)
diff -u --label marked <(echo "$marked") --label exported <(echo "$exported")
passed "the shared library exports the API and nothing else"
