# An advisory or a fuzzer's find can come without any commit, so these run by the week.
name: Audit

on:
  schedule:
    - cron: "17 4 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  advisories:
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v5
      - uses: ./.github/tools
      - run: cargo install --locked cargo-deny --version ^0.19
      - run: cargo deny --workspace check

  fuzz:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: ./.github/tools
      - run: cargo install --locked cargo-fuzz
      - run: fuzz/run 180
      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: failing-inputs
          path: fuzz/artifacts
