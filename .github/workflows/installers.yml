name: Installers

on:
  workflow_dispatch:
  push:
    tags: ['v*']

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - run: npm ci
      - run: npm run dist
        env:
          CSC_IDENTITY_AUTO_DISCOVERY: 'false'
      # Ubuntu's runners do not let an unpacked application make its sandbox.
      - if: runner.os == 'Linux'
        run: xvfb-run node test/install/smoke.ts --no-sandbox
      - if: runner.os != 'Linux'
        run: node test/install/smoke.ts
      - uses: actions/upload-artifact@v4
        with:
          name: spikeweave-${{ runner.os }}
          if-no-files-found: error
          path: |
            release/*.AppImage
            release/*.dmg
            release/*.exe
