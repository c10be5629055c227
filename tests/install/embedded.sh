#!/usr/bin/env bash
# Builds the library as a part of another project.
# shellcheck source=tests/install/common.sh
source "$(dirname "$0")/common.sh"

# A repository of the files as they are now, committed or not.
parent=$home/parent
mkdir -p "$parent/quadrille"
tar -C "$root" --exclude=./.git --exclude=./build --exclude='./build-*' -c . | tar -C "$parent/quadrille" -x
git -C "$parent/quadrille" init --quiet --initial-branch=main
git -C "$parent/quadrille" add --all
git -C "$parent/quadrille" -c user.name=test -c user.email= commit --quiet --message=Test

# The manual's CMake is that of the examples.
for heading in 'With CMake' 'Inside your own build'; do
  code=$(blocks docs/installing.md "$heading" cmake)
  expect_none "lines in the manual" "$(matching -vxF -e 'add_subdirectory(quadrille)' \
    -f <(sed 's/^ *//; s/[$]{example}/taxis/' "$home/examples/CMakeLists.txt") <<<"$code")"
done

cmake -S "$home/examples" -B "$home/fetched" -DQUADRILLE_URL="file://$parent/quadrille" \
  -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0
cmake --build "$home/fetched"
expect_examples_work "$home/fetched"
expect_none "objects" "$(find "$home/fetched/_deps" -name '*.o' | matching -vE '/quadrille_(engine|storage)\.dir/')"
passed "FetchContent from a git URL"

# The same parent, without and with the library.
cp "$root/tests/install/parent.cmake" "$parent/CMakeLists.txt"
cp "$root/examples/taxis.cpp" "$parent"
cache() { matching -E '^[^#/]' "$parent/build/CMakeCache.txt" | sort; }
cmake -S "$parent" -B "$parent/build" -DEMBED=OFF
before=$(cache)
cmake --fresh -S "$parent" -B "$parent/build" -DEMBED=ON
after=$(cache)
bookkeeping='^(EMBED|CMAKE_NUMBER_OF_MAKEFILES|prefix_result):' # The last is FindPkgConfig's.
expect_none "changes to the cache" "$(comm -23 <(echo "$before") <(echo "$after") | matching -vE "$bookkeeping")"
expect_none "additions to the cache" "$(comm -13 <(echo "$before") <(echo "$after") |
  matching -vE "$bookkeeping" | matching -viE '^[^=]*(quadrille|boost|pkg_?config|thread)')"
cmake --install "$parent/build" --prefix "$home/nothing"
[[ ! -e $home/nothing ]] || fail "the parent installs files of ours"
expect_in "$(ninja -C "$parent/build" -t commands taxis | tail -n 1)" quadrille/libquadrille.a
passed "add_subdirectory leaves its parent alone"
