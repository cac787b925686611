# Puts the fetched sources in SRCDEST. makepkg writes to a checkout, so that is copied.
link_upstream() {
  mkdir -p "$SRCDEST"
  [ ! -d "$UPSTREAM" ] || find "$UPSTREAM" -mindepth 1 -maxdepth 1 \( -type d -exec cp -at "$SRCDEST" {} + -o -exec ln -st "$SRCDEST" {} + \)
}

# Has makepkg check the signatures of the sources of the PKGBUILD in /project. The keys in keys/pgp and the configured
# ones are trusted. Of the user's own keyrings, the PKGBUILD gets to see only the keys that it names.
# Arguments: its validpgpkeys.
check_signatures() {
  shopt -s nullglob
  cd /project
  SRCDEST=${SRCDEST-/build/.sources}
  link_upstream
  chown -hR 65534:65534 /project "$SRCDEST"
  gpg=(as_nobody gpg --batch --quiet)
  # gpg ends with 2 when it refuses a key, which is then unknown.
  for file in keys/pgp/*.asc "$FILES"/key.*; do "${gpg[@]}" --import "$file" || [ $? = 2 ]; done
  "${gpg[@]}" --with-colons --list-keys | awk -F: '$1 == "fpr" && last == "pub" { print $10 ":6:" } { last = $1 }' | "${gpg[@]}" --import-ownertrust
  for file in "$GIVEN"/keyring.*; do
    [ $# != 0 ] || break
    gpg --batch --no-default-keyring --keyring "$file" --export -- "$@" > /tmp/key || [ $? = 2 ]
    [ ! -s /tmp/key ] || "${gpg[@]}" --import /tmp/key || [ $? = 2 ]
  done
  : > "$ANSWER"
  run_makepkg --verifysource --skipchecksums --holdver
}
