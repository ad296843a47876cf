# Runs the tests on real machines of each kind. `.ci/run` has the other checks.
name: platforms

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        machine: [macos-15, macos-15-intel, windows-2025, ubuntu-24.04-arm]
    runs-on: ${{ matrix.machine }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable && rustup default stable
      # With CI set to true, the tests would insist on Chromium and Neovim.
      - run: CI=false cargo test --workspace --locked --no-fail-fast
        shell: bash
      - name: Machine code, where it is not the default
        if: ${{ !cancelled() && runner.os == 'macOS' }}
        run: |
          printf '#!/bin/sh\nexec "%s" --native "$@"\n' "$PWD/target/debug/fsub" >target/native
          chmod +x target/native
          FSUB_UNDER_TEST=$PWD/target/native cargo test --test programs --test codegen --test runtime
