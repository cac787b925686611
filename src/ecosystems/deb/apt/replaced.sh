# Prints the paths in the packages that can replace installed files: new versions and, when there are any or something
# is removed, those that declare Replaces. Arguments: the packages to remove.
incoming_paths() {
  local deb name chosen=() new=()
  for deb in "$PACKAGES"/*.deb; do
    name=${deb##*/} && name=/var/lib/dpkg/info/${name%%_*}
    if [ -e "$name.list" ] || compgen -G "$name:*.list" > /dev/null; then chosen+=("$deb"); else new+=("$deb"); fi
  done
  [ ${#chosen[@]} != 0 ] || [ $# != 0 ] || return 0
  for deb in "${new[@]}"; do [ -z "$(dpkg-deb --field "$deb" Replaces)" ] || chosen+=("$deb"); done
  for deb in "${chosen[@]}"; do
    dpkg-deb --fsys-tarfile "$deb" | tar --list --ignore-zeros --quoting-style=literal | sed -E 's,^\.?/?,/,'
  done
}
