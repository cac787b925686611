# pacman as the client of a site.

pack_set_up() {
  cp -R "$PACKAGES" /tmp/tree
  cd /tmp/tree
  find . -exec touch -d @1 {} +
  find . -mindepth 1 -printf '%P\0' | LC_ALL=C sort -z | bsdtar -cnf - --null -T - | gzip --no-name > "$REPOSITORY/package"
}

client() { pacman --config "$FILES/pacman.conf" --gpgdir /tmp/keys --dbpath /tmp/db --cachedir /tmp/fetched --noconfirm --noprogressbar "$@"; }

# Arguments: the fingerprints of the site's keys. It trusts no other.
try_site() {
  local wanted
  mkdir -m 700 /tmp/keys /tmp/db /tmp/fetched
  if [ $# -gt 0 ]; then
    touch /tmp/keys/pubring.gpg
    gpg --homedir /tmp/keys --batch --quiet --no-autostart --import "$FILES/key.asc"
    printf '%s:6:\n' "$@" | gpg --homedir /tmp/keys --batch --quiet --import-ownertrust
  fi
  client --sync --refresh
  client --files --refresh
  mapfile -t wanted < "$FILES/wanted"
  [ ${#wanted[@]} = 0 ] || client --sync --downloadonly --nodeps --nodeps -- "${wanted[@]}"
}
