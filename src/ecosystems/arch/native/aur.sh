# Follows aur-unpack.sh, and does what the argument says: read, fetch or build. The sources in UPSTREAM are fetched
# already, and signatures.sh checks the signatures.

link_upstream
chown -hR 65534:65534 /sources
case $1 in
  read) run_makepkg --printsrcinfo > "$ANSWER" ;;
  fetch)
    run_makepkg --verifysource --holdver --skippgpcheck
    [ ! -d "$UPSTREAM" ] || find "$UPSTREAM" -mindepth 1 -maxdepth 1 -printf '/sources/%f\0' | xargs -0 rm -r
    chown -hR 0:0 /sources
    ;;
  build) run_makepkg --holdver --skippgpcheck --nocheck; deliver ;;
esac
