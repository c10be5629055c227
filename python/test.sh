#!/usr/bin/env bash
# Builds a wheel from a git URL of the working tree, installs it in a fresh virtual environment, and
# tests it there. Arguments go to pytest. The build is unoptimised unless CMAKE_ARGS is set.
set -euo pipefail
root=$(cd "$(dirname "$(readlink -f "$0")")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

export CMAKE_ARGS=${CMAKE_ARGS--DCMAKE_BUILD_TYPE=None -DQUADRILLE_WERROR=ON}
export PIP_NO_INDEX=1 PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
unset PYTHONPATH "${!GIT_@}"

# A repository of its own, so that the tree need not be committed, nor even be a checkout.
mkdir source
tar -C "$root" -c --exclude=.git --exclude=./build --exclude='./build-*' . |
  tar -C source -x --no-same-owner
git -C source init --quiet
git -C source add --all
git -C source -c user.name=test -c user.email= -c commit.gpgsign=false commit --quiet -m Snapshot

# Debian's pip, setuptools, NumPy, SciPy, pytest and mypy are all seen from the environment.
/usr/bin/python3 -m venv --system-site-packages --without-pip venv
python=$work/venv/bin/python
"$python" -m pip wheel --quiet --no-build-isolation --no-deps "git+file://$work/source"
"$python" -m pip install --quiet quadrille-*.whl

# Only the extension has a stub: the rest of the package carries its own annotations.
echo '.*\.__pybind11_.*' >allowed
"$python" -m mypy.stubtest --allowlist allowed quadrille._native &
stubtest=$!
status=0
"$python" -m pytest --quiet --basetemp files source/python/tests "$@" || status=$?
wait "$stubtest"
exit "$status"
