name: test

on:
  push:
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-26.04, macos-15, windows-2025]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-java@v6
        with:
          distribution: temurin
          java-version: 17
          cache: maven
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: sudo apt-get update && sudo apt-get install --yes bubblewrap
        if: runner.os == 'Linux'
      - uses: browser-actions/setup-chrome@v2
        id: chrome
      - run: python coreshape test
        env:
          CORESHAPE_BROWSER: ${{ steps.chrome.outputs.chrome-path }}
      - run: python coreshape test -m packaging
        if: ${{ !cancelled() }}
