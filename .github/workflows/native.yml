# NOT YET RUN: this file has only been checked with actionlint. See docs/shipping.md.
name: Windows and macOS

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    name: ${{ matrix.compiler }} on ${{ matrix.os }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        include:
          - {os: windows-2022, c: cl, compiler: cl, triplet: x64-windows-static}
          - {os: windows-2022, c: clang-cl, compiler: clang-cl, triplet: x64-windows-static}
          - {os: macos-15, c: clang, compiler: clang++, triplet: arm64-osx}
    env:
      SUITES: karst_noise_tests karst_core_tests karst_io_tests karst_store_tests karst_capi_tests karst_released_tests
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      # All of its history, since the manifest names a baseline.
      - uses: actions/checkout@v4
        with:
          repository: microsoft/vcpkg
          path: build/vcpkg-root
          fetch-depth: 0
      - name: Put Visual Studio's tools on the path
        if: runner.os == 'Windows'
        uses: ilammy/msvc-dev-cmd@v1
      - name: Build
        # Set here, since Visual Studio's tools point it at a vcpkg of their own.
        env:
          VCPKG_ROOT: ${{ github.workspace }}/build/vcpkg-root
        run: |
          cmake --preset vcpkg -DKARST_BUILD_TESTS=ON -DVCPKG_MANIFEST_FEATURES=tests \
            -DCMAKE_C_COMPILER=${{ matrix.c }} -DCMAKE_CXX_COMPILER=${{ matrix.compiler }} \
            -DVCPKG_TARGET_TRIPLET=${{ matrix.triplet }}
          xargs cmake --build --preset vcpkg --target all <<<"$SUITES"
      - name: Test, with the committed hashes
        run: for suite in $SUITES; do "build/vcpkg/$suite" --gtest_brief=1; done
