# Takes a keyring and a file. As for pacman, a key's expiry is a matter for the web of trust and not for this.
signed_by() {
  local status
  status=$(gpgv --status-fd 1 --keyring "$1" "$2.sig" "$2" 2> /tmp/gpgv) || :
  if grep -qE '^.GNUPG:. (GOODSIG|EXPKEYSIG) ' <<< "$status" && ! grep -q BADSIG <<< "$status"; then return; fi
  cat /tmp/gpgv >&2
  return 1
}

# `vouched PREFIX [TIME]` prints the keys of PREFIX.gpg that count, as `pacman-key --populate` would have it at that
# time; without PREFIX-trusted, all do. Older certifications use SHA-1. gpg ends with 2 when it refuses a key.
vouched() {
  local gpg=(gpg --homedir "$(mktemp -d)" --batch --quiet --no-auto-check-trustdb --allow-weak-key-signatures
    --ignore-time-conflict --ignore-valid-from ${2:+--faked-system-time "$2"}) valid=. key
  "${gpg[@]}" --import "$1.gpg" 2> /dev/null || [ $? = 2 ]
  if [ -s "$1-trusted" ]; then
    "${gpg[@]}" --passphrase '' --quick-generate-key mplayer ed25519 cert never
    # shellcheck disable=SC2013 # A fingerprint is one word.
    for key in $(grep -oE '^[0-9A-F]{40}' "$1-trusted"); do "${gpg[@]}" --quick-lsign-key "$key" > /dev/null || [ $? = 2 ]; done
    "${gpg[@]}" --import-ownertrust "$1-trusted"
    "${gpg[@]}" --check-trustdb
    valid=f
  fi 2> /dev/null
  "${gpg[@]}" --with-colons --list-keys 2> /dev/null | awk -F: -v valid=$valid '$1 == "pub" { take = $2 ~ valid } $1 == "fpr" && take { print $10; take = 0 }' |
    { grep -vxFf <(cat "$1-revoked" 2> /dev/null) || [ $? = 1 ]; } | xargs -r "${gpg[@]}" --export-options export-minimal --export 2> /dev/null
}

# Arguments: the keyring's name, whether the tools root's keys count, and the release's time if it has one.
choose_keys() {
  shopt -s nullglob
  cd "$OUTPUT"
  for file in "$FILES"/shared*.gpg; do vouched "${file%.gpg}"; done > anchors.gpg
  own=/usr/share/keyrings/$1
  if [ "$2" = vendor ]; then published=$(stat -L -c %Y "$own.gpg"); vouched "$own" "$published" > vendor.gpg; else : > vendor.gpg; fi
  if [ -e package ]; then
    cat anchors.gpg vendor.gpg > all.gpg
    if ! signed_by ./all.gpg package; then
      # shellcheck disable=SC2015 # Any failure refuses it.
      [ "$2" = vendor ] && [ -n "$3" ] && [ "$3" -lt "$published" ] && cp "$own.gpg" /tmp/all.gpg && vouched /tmp/all > all.gpg &&
        signed_by ./all.gpg package || { : > refused; exit 1; }
      : > retired
    fi
    bsdtar -xf package .PKGINFO usr/share/pacman/keyrings
    # Keys lapse all the time, and the next keyring package renews them. Until then, this one's word holds.
    built=$(sed -n 's/^builddate = \([1-9][0-9]*\)$/\1/p' .PKGINFO)
    for file in usr/share/pacman/keyrings/*.gpg; do vouched "${file%.gpg}" "${built:-$3}"; done > vendor.gpg
  fi
  cat anchors.gpg vendor.gpg > shared.gpg
  for file in "$FILES"/own-*.gpg; do vouched "${file%.gpg}" > "${file##*/}"; done
  for signature in "$INDEX"/sync/*.db.sig; do
    name=$(basename "$signature" .db.sig) keys=shared.gpg
    [ ! -e "own-$name.gpg" ] || keys=own-$name.gpg
    signed_by "./$keys" "${signature%.sig}" || { echo "$name.db" > refused; exit 1; }
  done
}

# An unsigned database could pass one signed package off as another, so each must also be what it is said to be.
# Arguments: the repository, name and version of file 0, then of file 1, and so on.
authenticate() {
  cd "$OUTPUT"
  for ((number = 0; $# > 0; number++)); do
    signed_by "$INDEX/keys/$1.gpg" $number &&
      [ "$(bsdtar -xOqf $number .PKGINFO | grep -cxF -e "pkgname = $2" -e "pkgver = $3")" = 2 ] || echo $number >> refused
    shift 3
  done
}
