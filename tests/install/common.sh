# shellcheck shell=bash
# What the scripts of this folder share. Each works as a user would, in a new home directory.
set -euo pipefail
shopt -s inherit_errexit

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
home=$(mktemp -d)
log=$home/log
version=$(sed -nE 's/^project\(quadrille VERSION ([0-9.]+).*/\1/p' "$root/CMakeLists.txt")

# The output is shown only after a failure.
exec 3>&1 >"$log" 2>&1
finish() {
  local status=$?
  ((status == 0)) || { tail -n 40 "$log" && echo "$0 failed"; } >&3
  rm -rf "$home"
}
trap finish EXIT

# A compiler cache stays in use; the settings of git do not.
export XDG_CACHE_HOME=${XDG_CACHE_HOME:-$HOME/.cache} XDG_CONFIG_HOME=${XDG_CONFIG_HOME:-$HOME/.config}
export GIT_CONFIG_GLOBAL=/dev/null
export HOME=$home CMAKE_GENERATOR=Ninja
export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}
cp -r "$root/examples" "$home/examples"

passed() { echo "ok: $*" >&3; }

fail() {
  printf '%s\n' "$*" >&2
  exit 1
}

# expect_none WHAT LINES
expect_none() { [[ -z $2 ]] || fail "unexpected $1:"$'\n'"$2"; }

# expect_in TEXT PART
expect_in() { [[ $1 == *"$2"* ]] || fail "no '$2' in:"$'\n'"$1"; }

# grep, for which finding nothing is no failure.
matching() { grep "$@" || (($? == 1)); }

# blocks PAGE HEADING LANGUAGE prints the code under a heading of the manual.
blocks() {
  awk -v heading="## $2" -v fence="\`\`\`$3" '
    /^## / { under = $0 == heading }
    $0 == "```" { inside = 0 }
    inside { print; found = 1 }
    under && $0 == fence { inside = 1 }
    END { if (!found) { print "no such block under " heading | "cat >&2"; exit 1 } }' "$root/$1"
}

# follow HEADING DIRECTORY runs the commands of that section of docs/installing.md.
follow() {
  local script
  script=$(blocks docs/installing.md "$1" sh)
  (cd "$2" && bash -euo pipefail -c "$script")
}

# Each example program in the given folder must print what examples/README.md says, every time.
expect_examples_work() {
  local source name expected
  for source in "$root"/examples/*.cpp "$root"/examples/*.cpp; do
    name=$(basename "$source" .cpp)
    expected=$(blocks examples/README.md "$name" text)
    (cd "$home/examples" && "$1/$name") | diff -u <(echo "$expected") -
  done
}

# The given command must find its library, and its GDAL module.
expect_command_works() {
  expect_in "$("$1" --version)" "quadrille $version "
  echo '<gpx version="1.1"><wpt lat="48.9" lon="2.4"><name>Paris</name></wpt></gpx>' >"$home/a.gpx"
  "$1" load "$home/a.qdb" "$home/a.gpx" --replace
  expect_in "$("$1" query "$home/a.qdb" --near 0,0 -k 1)" Paris
}
