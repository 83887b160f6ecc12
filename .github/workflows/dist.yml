# Builds each system's archive and wheel, and keeps them as the run's artifacts. It publishes nothing.
name: Dist

on:
  push:
    # Every release bumps the wheel, which depends on all the other crates.
    tags: ["jpindex-python-v*"]
  workflow_dispatch:

permissions:
  contents: read

env:
  # `cargo xtask dist` reads what Cargo prints.
  CARGO_TERM_COLOR: never

defaults:
  run:
    shell: bash

jobs:
  dist:
    strategy:
      fail-fast: false
      matrix:
        include:
          # These images have glibc 2.28, so that the wheel is manylinux and the command runs as widely.
          - name: linux-x86_64
            os: ubuntu-latest
            container: quay.io/pypa/manylinux_2_28_x86_64
          - name: linux-aarch64
            os: ubuntu-24.04-arm
            container: quay.io/pypa/manylinux_2_28_aarch64
          - name: windows-x86_64
            os: windows-latest
          - name: macos-aarch64
            os: macos-latest
          - name: macos-x86_64
            os: macos-15-intel
    name: ${{ matrix.name }}
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: dtolnay/rust-toolchain@1.95.0
      - if: ${{ !matrix.container }}
        uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - if: matrix.container
        name: Use the image's Python
        run: echo /opt/python/cp313-cp313/bin >> "$GITHUB_PATH"
      - run: python -m pip install maturin
      - run: cargo xtask dist
      - if: matrix.container
        name: Check that the wheel is manylinux
        run: ls target/dist/*-abi3-manylinux*.whl
      - name: Run a backtest from each, outside the checkout
        run: |
          dist="$PWD/target/dist"
          python -m pip install target/dist/*-abi3-*.whl
          cd "$(mktemp -d)"
          mkdir archive
          tar -xzf "$dist"/*.tar.gz --directory archive --strip-components 1
          archive/jpindex backtest topix-hd40 --out from-archive
          python -m jpindex backtest topix-hd40 --out from-wheel
          cmp from-archive/topix-hd40/levels.csv from-wheel/topix-hd40/levels.csv
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: target/dist/*
          if-no-files-found: error
