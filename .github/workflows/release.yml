# Untried: it has been checked with actionlint, and its scripts with the tests.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-latest
    env:
      PYTHON_ZIP: https://www.python.org/ftp/python/3.13.7/python-3.13.7-embed-amd64.zip
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - name: Get python.org's Python, and check its release manager's signature
        working-directory: ${{ runner.temp }}
        run: |
          curl --fail --location --output python.zip "$PYTHON_ZIP"
          curl --fail --location --output python.sigstore "$PYTHON_ZIP.sigstore"
          pipx run sigstore verify identity --bundle python.sigstore \
            --cert-identity thomas@python.org --cert-oidc-issuer https://accounts.google.com python.zip
      - run: python -m release --python "$RUNNER_TEMP/python.zip" --tag "$GITHUB_REF_NAME"
      - uses: actions/upload-artifact@v4
        with:
          name: dist
          path: dist

  try:
    needs: build
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest, ubuntu-latest]
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - uses: actions/download-artifact@v5
        with:
          name: dist
          path: dist
      - run: python -m release.trial dist
      - run: python install.py --demo

  attach:
    needs: try
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          name: dist
          path: dist
      - run: gh release create "$GITHUB_REF_NAME" dist/* --repo "$GITHUB_REPOSITORY" --verify-tag --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
