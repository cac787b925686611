# Publishes mplayer's own package with its own action, and attaches the archives to the tag's release.
name: release
on:
  push:
    tags: ['v[0-9]*']
permissions:
  contents: read
jobs:
  site:
    runs-on: ubuntu-24.04
    environment: packages
    permissions:
      contents: write
      pages: write
    steps:
      - uses: actions/checkout@v6
        with: { fetch-depth: 0, persist-credentials: false }
      - uses: ./
        with:
          command: publish
          triplets: debian/trixie/amd64
          options: --keep 3
          sign-key: ${{ secrets.MPLAYER_SIGN_KEY }}
          sign-passphrase: ${{ secrets.MPLAYER_SIGN_PASSPHRASE }}

  archive:
    strategy:
      # The first makes the release.
      max-parallel: 1
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.runner }}
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v6
        with: { persist-credentials: false }
      - uses: actions/setup-node@v6
        with: { node-version: 22 }
      - run: npm ci --ignore-scripts && npm run archive
      - run: |
          gh release view "$GITHUB_REF_NAME" || gh release create "$GITHUB_REF_NAME" --notes-file CHANGELOG.md
          gh release upload "$GITHUB_REF_NAME" dist/mplayer-*.tar.gz*
        env:
          GH_TOKEN: ${{ github.token }}
