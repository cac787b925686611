# Installs RPMs: the first into an empty root, and the others with the root's own rpm.

# Takes the root as its argument. A database in write-ahead mode cannot be read without its two side files, one of
# which is random. Once the log is empty, bytes 18 and 19 of the header are all that tells the two modes apart.
settle() {
  for database in "$1"/{usr/lib/sysimage,var/lib}/rpm/rpmdb.sqlite; do
    if [ ! -f "$database" ] || [ -L "${database%/*}" ]; then continue; fi
    if [ -s "$database-wal" ]; then echo "rpm left changes in $database-wal" >&2; return 1; fi
    printf '\1\1' | dd of="$database" bs=1 seek=18 conv=notrunc status=none
  done
  local days="s/^([^:]*:[^:]*):[0-9]+:/\\1:$((SOURCE_DATE_EPOCH / 86400)):/"
  if [ -s "$1/etc/shadow" ] && [ "$(sed -E "$days" "$1/etc/shadow")" != "$(< "$1/etc/shadow")" ]; then sed -i -E "$days" "$1/etc/shadow"; fi
  if [ -s "$1/etc/machine-id" ]; then : > "$1/etc/machine-id"; fi
}

# Signatures were checked in the tools root, so no key is imported and none shows in a digest. The plugins would
# apply the host's SELinux and IMA policies. The kernel's folders are mounted, and cannot be unpacked over.
rpm_upgrade() {
  rpm --upgrade --verbose --noplugins --ignorearch --ignoresize --nosignature \
    --define '_pkgverify_level digest' --define '_netsharedpath /proc:/sys:/dev' "$@"
}

# The place and the format of the database change between releases. So the tools root's rpm keeps its own aside, and
# the new root's rpm makes the real one from the exported headers. Fedora creates users with systemd-sysusers.
bootstrap() {
  root=$OUTPUT/root
  mkdir -p "$root"/{dev,proc,sys}
  mount --rbind /dev "$root/dev"
  mount --rbind /proc "$root/proc"
  aside=(--root "$root" --dbpath /.bootstrap)
  RPM_FORCE_DEBIAN=1 rpm_upgrade "${aside[@]}" --define '__systemd_sysusers /usr/bin/systemd-sysusers' "$PACKAGES"/*.rpm
  rpmdb "${aside[@]}" --exportdb > /tmp/headers
  rm -r "$root/.bootstrap"
  chroot "$root" rpmdb --importdb < /tmp/headers
  [ -e "$root/etc/machine-id" ] || : > "$root/etc/machine-id"
  settle "$root"
}

# Arguments: the packages to remove. They go last, because a replacement may be needed by the scripts in between.
install_more() {
  shopt -s nullglob
  files=("$PACKAGES"/*.rpm)
  if [ ${#files[@]} -gt 0 ]; then
    rpm --query --package --nosignature --nodigest --queryformat '[%{FILEMODES:perms} %{FILENAMES}\n]' "${files[@]}" |
      sed -n 's/^[^d][^ ]* //p' | make_movable
    rpm_upgrade --oldpackage --replacepkgs ${1:+--nodeps --replacefiles} "${files[@]}"
  fi
  left=()
  for name; do if rpm --query --quiet -- "$name"; then left+=("$name"); fi; done
  if [ ${#left[@]} -gt 0 ]; then rpm --erase --verbose --noplugins --nodeps --allmatches -- "${left[@]}"; fi
  settle ''
}
