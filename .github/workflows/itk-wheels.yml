# Builds the wheels of itk-fastmarchinglbr. Checked with actionlint, but never run: see docs/building.md.
# ITK's own workflow for this reads the pyproject.toml at the top, which is fmlbr's. So this one puts the module's in
# its place, and then calls the same scripts of ITKPythonPackage.
name: ITK wheels

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

env:
  ITK_PACKAGE_VERSION: v5.4.6
  ITKPYTHONPACKAGE_TAG: v5.4.6
  ITKPYTHONPACKAGE_ORG: InsightSoftwareConsortium
  MANYLINUX_VERSION: _2_28
  MACOSX_DEPLOYMENT_TARGET: "15.0"

jobs:
  wheel:
    strategy:
      fail-fast: false
      matrix:
        # The wheel for Python 3.11 serves all later versions.
        minor: [10, 11]
        os: [ubuntu-22.04, macos-14, windows-2022]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - name: Describe the module's package
        run: cp wrapping/itk-wheel/pyproject.toml .
      - name: Get ITK's scripts
        run: git clone --depth 1 --branch "$ITKPYTHONPACKAGE_TAG" "https://github.com/$ITKPYTHONPACKAGE_ORG/ITKPythonPackage" ../packaging
      - if: runner.os == 'Linux'
        run: TARGET_ARCH=x64 bash ../packaging/scripts/dockcross-manylinux-download-cache-and-build-module-wheels.sh cp3${{ matrix.minor }}
      - if: runner.os == 'macOS'
        run: bash ../packaging/scripts/macpython-download-cache-and-build-module-wheels.sh 3.${{ matrix.minor }}
      - if: runner.os == 'Windows'
        uses: ilammy/msvc-dev-cmd@v1
      - if: runner.os == 'Windows'
        shell: pwsh
        env:
          CC: cl.exe
          CXX: cl.exe
        # Paths in ITK's wrapping are long, so the build needs a short root.
        run: |
          Copy-Item -Recurse . D:\m
          $script = Resolve-Path ..\packaging\scripts\windows-download-cache-and-build-module-wheels.ps1
          Set-Location D:\m
          & $script "${{ matrix.minor }}"
          Copy-Item -Recurse dist $env:GITHUB_WORKSPACE
      - uses: actions/upload-artifact@v4
        with:
          name: itk-wheel-${{ matrix.os }}-3.${{ matrix.minor }}
          path: dist/*.whl
          if-no-files-found: error
