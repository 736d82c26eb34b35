name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    # The goldens and the formatting are those of Debian 12's Mesa and clang-format.
    container: debian:12
    strategy:
      fail-fast: false
      matrix:
        script: [.ci/run, scripts/mesa-limits, scripts/package, scripts/fetch-content, scripts/windows-cross,
                 scripts/aarch64-cross]
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends git ca-certificates
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory '*'
      - run: ${{ matrix.script }}
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: linux-${{ strategy.job-index }}
          if-no-files-found: ignore
          path: |
            build/packages/shadelab*
            build/screenshots
            build-mingw/shadelab-*.zip

  # Hosted macOS and Windows machines have no GPU, so these run the tests that need no OpenGL.
  macos:
    runs-on: macos-latest
    steps:
      - uses: actions/checkout@v4
      - run: scripts/test -LE opengl
      - run: scripts/run bench knot --renderer cpu --budget 2

  windows:
    runs-on: windows-latest
    steps:
      - uses: actions/checkout@v4
      - run: scripts/test.ps1 -LE opengl
      - run: scripts/run.ps1 bench knot --renderer cpu --budget 2
