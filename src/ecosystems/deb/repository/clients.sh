# apt as the client of a site.

pack_set_up() {
  cp -R "$PACKAGES" /tmp/tree
  SOURCE_DATE_EPOCH=1 dpkg-deb -Zgzip --build /tmp/tree "$REPOSITORY/package"
}

# It has no other source and no other key. Older versions only warn of an index that they cannot use.
client() {
  local status=0
  apt-get -q -o Dir::Etc::sourcelist=/dev/null -o Dir::Etc::sourceparts="$FILES" -o Dir::State::lists=/tmp/lists \
    -o Dir::State::status=/dev/null -o Dir::Cache=/tmp -o APT::Sandbox::User=root "${architectures[@]}" "$@" 2> /tmp/said || status=$?
  cat /tmp/said >&2
  [ $status = 0 ] && ! grep -q '^[EW]: ' /tmp/said
}

try_site() {
  mkdir -p /tmp/lists/partial /tmp/archives/partial /tmp/fetched
  cd /tmp/fetched
  mapfile -t architectures < "$FILES/options"
  client update
  mapfile -t binaries < "$FILES/binaries"
  mapfile -t sources < "$FILES/sources"
  [ ${#binaries[@]} = 0 ] || client download -- "${binaries[@]}"
  [ ${#sources[@]} = 0 ] || client source --download-only --only-source -- "${sources[@]}"
}
