# shellcheck shell=bash disable=SC2154
# Sourced after common.sh: other people's tools, each in an environment of its own.

# use_peer NAME PACKAGE...: makes $cache/NAME/bin/python, with those packages of PyPI.
use_peer() {
  local folder=$cache/$1
  if [[ $(cat "$folder/packages.txt" 2>/dev/null) != "${*:2}" ]]; then
    say "Installing ${*:2}"
    install_packages python3-venv
    [[ -x $folder/bin/python ]] || "${PYTHON:-python3}" -m venv "$folder"
    quietly "$folder/bin/python" -m pip install --retries 10 "${@:2}"
    echo "${*:2}" >"$folder/packages.txt"
  fi
}

# use_vmtk: makes $cache/vmtk/bin/python. vmtk is on conda-forge, and not on PyPI.
use_vmtk() {
  if [[ ! -x $cache/vmtk/bin/vmtk ]]; then
    local conda
    conda=$(command -v micromamba || command -v mamba || command -v conda) ||
      fail "vmtk comes from conda-forge: install micromamba, mamba or conda"
    say "Installing vmtk"
    quietly "$conda" create --yes --prefix "$cache/vmtk" --override-channels --channel conda-forge vmtk=1.5.0
  fi
  use_peer vmtk pytest
}
