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
