# Takes the root, and what to remove from it first. Only files that must change are rewritten, because that copies
# them into the layer. --ask=4 answers yes when a package would displace one that it conflicts with.
install_into() {
  local root=$1 name version day=$((SOURCE_DATE_EPOCH / 86400))
  local pacman=(pacman --config "$FILES/pacman.conf" --root "$root/" --dbpath "$root/var/lib/pacman")
  shift
  [ $# = 0 ] || "${pacman[@]}" --noconfirm --remove --nodeps --nodeps -- "$@"
  "${pacman[@]}" --noconfirm --noprogressbar --ask=4 --upgrade "$PACKAGES"/*"$EXTENSION"
  "${pacman[@]}" --query --file "$PACKAGES"/*"$EXTENSION" | while read -r name version; do
    sed -i "/^%INSTALLDATE%$/{n;s/.*/$SOURCE_DATE_EPOCH/}" "$root/var/lib/pacman/local/$name-$version/desc"
  done
  if [ "$root/etc/shadow" -nt "$FILES/pacman.conf" ]; then sed -i -E "s/^([^:]*:[^:]*):[0-9]+:/\\1:$day:/" "$root/etc/shadow"; fi
  if [ -s "$root/etc/machine-id" ]; then : > "$root/etc/machine-id"; fi
}

# Install scripts and hooks run in the new root, so it gets the mounts that pacstrap would give it.
bootstrap() {
  root=$OUTPUT/root
  mkdir -p "$root"/{dev,run,var/lib/pacman}
  mkdir -m 555 "$root"/{proc,sys}
  mkdir -m 1777 "$root/tmp"
  for folder in dev proc sys; do mount --rbind /$folder "$root"/$folder; done
  mount -t tmpfs -o mode=755 tmpfs "$root/run"
  install_into "$root"
}
