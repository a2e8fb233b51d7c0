name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

env:
  # With CI=true a test fails when its public files are absent. Runners lack ../shared/data, and
  # on macOS and Windows Debian's banks too, so there those tests skip.
  CI: "false"

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: dtolnay/rust-toolchain@1.95.0
        with:
          components: clippy, rustfmt
      - uses: Swatinem/rust-cache@v2
      - if: runner.os == 'Linux'
        run: .ci/run
      - if: runner.os != 'Linux'
        run: cargo clippy --locked --workspace --all-targets -- -D warnings
      - if: runner.os != 'Linux'
        run: cargo xtask test
      - if: startsWith(github.ref, 'refs/tags/')
        run: cargo xtask dist
      - if: startsWith(github.ref, 'refs/tags/')
        uses: actions/upload-artifact@v4
        with:
          name: consort-${{ runner.os }}
          path: target/dist/*.tar.gz
