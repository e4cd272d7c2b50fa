# Checked with actionlint, but never run: see docs/building.md.
name: Build and test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  # The filters as a module of ITK 5.4, on Linux, macOS and Windows.
  module:
    uses: InsightSoftwareConsortium/ITKRemoteModuleBuildTestPackageAction/.github/workflows/build-test-cxx.yml@v5.4.6
    with:
      itk-cmake-options: -DITK_BUILD_DEFAULT_MODULES=OFF -DModule_ITKFastMarching=ON -DModule_ITKPath=ON -DModule_ITKSpatialObjects=ON -DModule_ITKIOSpatialObjects=ON -DModule_ITKGoogleTest=ON

  # The command, the pip package and its wheel, which need Debian's ITK and VTK.
  product:
    runs-on: ubuntu-24.04
    container: debian:12
    steps:
      - run: apt-get update && apt-get install -y git
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE" && .ci/run
      - uses: actions/upload-artifact@v4
        with:
          name: fmlbr-wheel
          path: dist/*.whl
