# shellcheck shell=bash
# Sourced by every script: paths, and the means to install what is missing.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
cache=${FMLBR_CACHE_DIR:-${XDG_CACHE_HOME:-$HOME/.cache}/fmlbr}
jobs=${FMLBR_JOBS:-$(getconf _NPROCESSORS_ONLN)}
cd "$root"

# Objects are then found again from any checkout, and from any of its build folders.
export CCACHE_BASEDIR=$root CCACHE_NOHASHDIR=1 CMAKE_BUILD_PARALLEL_LEVEL=$jobs

# Tests on real images are skipped, and say so, without this folder.
if [[ -z ${FMLBR_DATA_DIR+set} && -d ../shared/data ]]; then
  export FMLBR_DATA_DIR=$root/../shared/data
fi

say() {
  printf '== %s\n' "$*" >&2
}

fail() {
  printf 'error: %s\n' "$*" >&2
  exit 1
}

# quietly COMMAND...: shows the command's output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || {
    printf '%s\n' "$output" >&2
    return 1
  }
}

# install_packages PACKAGE...: installs the Debian or Ubuntu packages that are missing.
install_packages() {
  if ! command -v apt-get >/dev/null; then
    say "This is not Debian or Ubuntu; expecting the equivalents of: $*"
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    command -v sudo >/dev/null || fail "as root, run: apt-get install ${missing[*]}"
    as_root=(sudo)
  fi
  say "Installing ${missing[*]}"
  local apt_get=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -y -o DPkg::Lock::Timeout=300 -o Acquire::Retries=3)
  # An unrelated source that is out of reach fails the update, but not the installation.
  quietly "${apt_get[@]}" update || true
  quietly "${apt_get[@]}" install --no-install-recommends "${missing[@]}"
}

# configure DIRECTORY [OPTION...]: installs what a build needs, and configures one.
configure() {
  install_packages g++ cmake ninja-build ccache libinsighttoolkit5-dev libvtk9-dev libcli11-dev nlohmann-json3-dev \
    libgtest-dev libgmock-dev libbenchmark-dev
  local generator=(-G Ninja)
  [[ ! -e $1/CMakeCache.txt ]] || generator=()
  quietly cmake -S . -B "$@" "${generator[@]}" -DFastMarchingLBR_BUILD_COMMAND=ON -DFastMarchingLBR_BUILD_TESTS=ON
}

# use_python NAME...: enters a virtual environment in the cache, with the packages of scripts/requirements/NAME.txt.
# The variable "environment" names another than the usual one.
use_python() {
  install_packages python3-venv python3-dev
  local venv=$cache/${environment:-venv} name
  if ! "$venv/bin/python" -m pip --version &>/dev/null; then
    "${PYTHON:-python3}" -m venv --clear "$venv"
  fi
  export PATH=$venv/bin:$PATH
  for name in "$@"; do
    if ! cmp -s "scripts/requirements/$name.txt" "$venv/$name.txt"; then
      say "Installing the Python packages of scripts/requirements/$name.txt"
      quietly python -m pip install --retries 10 -r "scripts/requirements/$name.txt" -c scripts/requirements/versions.txt
      cp "scripts/requirements/$name.txt" "$venv/$name.txt"
    fi
  done
}

# Builds the pip package into build-wheel/dist. Its folder lies beside build/, so that ccache has all but the binding.
build_wheel() {
  configure build
  use_python wheel
  say "Building the Python package"
  rm -rf build-wheel/dist
  # Left alone, scikit-build-core calls the compiler by another name than CMake does, and ccache finds nothing.
  CXX=${CXX:-c++} quietly python -m pip wheel . --no-deps --no-build-isolation --wheel-dir build-wheel/dist \
    --config-settings build-dir=build-wheel --config-settings cmake.define.FastMarchingLBR_STATIC_TIFF=ON
}

# Builds the pip package, and makes it the fmlbr that Python imports.
use_package() {
  build_wheel
  rm -rf build/python
  quietly python -m pip install --no-deps --target build/python build-wheel/dist/*.whl
  export PYTHONPATH=$root/build/python
}
