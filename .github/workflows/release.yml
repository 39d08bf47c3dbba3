# Builds the wheels and the archives. For a tag it also drafts a release with them, for a maintainer to publish.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
      - uses: ./.github/tools
      - run: |
          pip install --upgrade pip
          pip install --group release
      - run: scripts/package
      - name: The main job, from the wheel and from the archive
        run: |
          pip install dist/*.whl
          tar -xzf dist/*.tar.gz -C "$RUNNER_TEMP"
          .ci/main-job "$(command -v seitz)" "$RUNNER_TEMP"/seitz-*/bin/seitz
      - uses: actions/upload-artifact@v4
        with:
          name: files-${{ runner.arch }}
          path: dist

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: |
          sha256sum seitz-* >SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --verify-tag \
            --notes "CHANGELOG.md says what to know of this version." seitz-* SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
