# Takes a keyring and a file. As for pacman, a key's expiry is a matter for the web of trust and not for this.

signed_by() {
  local status
  status=$(gpgv --status-fd 1 --keyring "$1" "$2.sig" "$2" 2> /tmp/gpgv) || :
  if grep -qE '^.GNUPG:. (GOODSIG|EXPKEYSIG) ' <<< "$status" && ! grep -q BADSIG <<< "$status"; then return; fi
  cat /tmp/gpgv >&2
  return 1
}
