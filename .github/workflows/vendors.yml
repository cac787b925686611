# Builds, checks and publishes the examples against the vendors' own servers, which the tests never contact.
name: vendors
on:
  schedule:
    - cron: '17 4 * * 1'
  workflow_dispatch:
permissions:
  contents: read
jobs:
  examples:
    name: ${{ matrix.triplet }}
    runs-on: ${{ endsWith(matrix.triplet, 'arm64') && 'ubuntu-24.04-arm' || 'ubuntu-24.04' }}
    timeout-minutes: 240
    strategy:
      fail-fast: false
      matrix:
        triplet:
          - debian/bullseye/amd64
          - debian/bookworm/amd64
          - debian/trixie/amd64
          - debian/forky/amd64
          - debian/sid/amd64
          - ubuntu/jammy/amd64
          - ubuntu/noble/amd64
          - ubuntu/resolute/amd64
          - fedora/43/amd64
          - fedora/44/amd64
          - fedora/rawhide/amd64
          - alma/9/amd64
          - alma/10/amd64
          - rocky/9/amd64
          - rocky/10/amd64
          - centos/9/amd64
          - centos/10/amd64
          - arch/latest/amd64
          - ubuntu/noble/arm64
          - fedora/44/arm64
    steps:
      - uses: actions/checkout@v6
        with: { persist-credentials: false }
      - uses: ./
        with: { command: install }
      - name: Let the runner's own user build too
        run: |
          scripts/system-packages bubblewrap uidmap
          sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
      - shell: bash
        run: sudo env "PATH=$PATH" scripts/try-examples "$TRIPLET" | tee "$GITHUB_STEP_SUMMARY"
        env:
          TRIPLET: ${{ matrix.triplet }}
