# Takes the root as its argument. The day of a password's last change becomes the epoch's.

written() { [ -f "$1" ] && [ "$(stat -c %Y "$1")" -gt "$SOURCE_DATE_EPOCH" ]; }
settle() {
  if written "$1/etc/shadow"; then
    sed -i -E "s/^([^:]*:[^:]*):[1-9][0-9]*:/\1:$((SOURCE_DATE_EPOCH / 86400)):/" "$1/etc/shadow"
  fi
  if [ -s "$1/etc/machine-id" ]; then : > "$1/etc/machine-id"; fi
  # D-Bus needs some id, so it gets a fixed one.
  if [ -e "$1/var/lib/dbus/machine-id" ] || [ -L "$1/var/lib/dbus/machine-id" ]; then
    rm "$1/var/lib/dbus/machine-id"
    printf mplayer | md5sum | cut -c-32 > "$1/var/lib/dbus/machine-id"
  fi
}
