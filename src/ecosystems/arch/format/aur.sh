# Unpacks a snapshot, then does what the argument says: read, fetch or build. The sources are in /sources.
# Their checksums are checked; the keys for their signatures are not known.

mkdir -p /project /build /sources && cd /project
bsdtar -xf "$FILES/snapshot" --strip-components=1 --no-same-owner
chown -hR 65534:65534 /project /build /sources
# shellcheck disable=SC2034 # makepkg.sh reads them.
SRCDEST=/sources BUILDDIR=/build
case $1 in
  read) run_makepkg --printsrcinfo > "$ANSWER" ;;
  fetch) run_makepkg --verifysource --skippgpcheck; chown -hR 0:0 /sources ;;
  build) run_makepkg --holdver --skippgpcheck --nocheck; deliver ;;
esac
