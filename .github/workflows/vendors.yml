# Builds, installs and runs the examples against the vendors' own servers, which the tests never contact.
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
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        triplet:
          - debian/trixie/amd64
          - ubuntu/focal/amd64
          - ubuntu/jammy/amd64
          - ubuntu/noble/amd64
          - ubuntu/noble/arm64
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
    # Debian 13 has the keys that the tools root needs. The store cannot lie on the container's own overlay.
    container:
      image: node:22-trixie
      options: --privileged --init
      volumes:
        - /var/cache/multipackager
    steps:
      - uses: actions/checkout@v4
      - run: scripts/install qemu-user qemu-user-binfmt
      - run: scripts/try-examples "$TRIPLET" --cache-path /var/cache/multipackager
        env:
          TRIPLET: ${{ matrix.triplet }}
