# The install script of the package that sets a client up. KEYRING and INCLUDE come before it.

post_upgrade() {
  [ -e "$KEYRING.gpg" ] || return 0
  pacman-key --init
  pacman-key --add "$KEYRING.gpg"
  cut -d: -f1 "$KEYRING-trusted" | xargs pacman-key --lsign-key
}

post_install() {
  post_upgrade
  grep -qxF "$INCLUDE" /etc/pacman.conf || printf '\n%s\n' "$INCLUDE" >> /etc/pacman.conf
}

post_remove() {
  local kept
  kept=$(grep -vxF "$INCLUDE" /etc/pacman.conf) && printf '%s\n' "$kept" > /etc/pacman.conf
}
