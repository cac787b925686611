# Reads and builds a snapshot from the AUR, which runs unchanged. Its sources are in /sources. Those in UPSTREAM are
# fetched already, and upstream.sh checks the signatures.
# shellcheck disable=SC2034 # makepkg.sh reads them.

SRCDEST=/sources BUILDDIR=/build

aur_unpack() {
  mkdir -p /project /build /sources
  cd /project
  bsdtar -xf "$FILES/snapshot" --strip-components=1 --no-same-owner
  chown -hR 65534:65534 /project /build /sources
}

aur_link() { link_upstream; chown -hR 65534:65534 /sources; }

aur_read() { run_makepkg --printsrcinfo > "$ANSWER"; }

aur_fetch() {
  run_makepkg --verifysource --holdver --skippgpcheck
  [ ! -d "$UPSTREAM" ] || find "$UPSTREAM" -mindepth 1 -maxdepth 1 -printf '/sources/%f\0' | xargs -0 rm -r
  chown -hR 0:0 /sources
}

aur_build() { run_makepkg --holdver --skippgpcheck --nocheck; deliver; }
