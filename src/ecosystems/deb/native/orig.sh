# Arguments: upstream tarballs, the main one first. As with dpkg-source, that takes the place of all but debian/, and a
# component's goes into a folder of its name.
unpack_orig() {
  local name place top
  for name; do
    place=/build/source
    if [[ $name =~ \.orig-([^.]+)\.tar\.[^.]+$ ]]; then place+=/${BASH_REMATCH[1]}; fi
    mkdir /build/unpacked
    tar --extract --no-same-owner --no-same-permissions --file "$UPSTREAM/$name" --directory /build/unpacked
    find /build/unpacked -mindepth 1 -maxdepth 1 > /tmp/top
    mapfile -t top < /tmp/top
    if [ ${#top[@]} != 1 ] || [ ! -d "${top[0]}" ] || [ -L "${top[0]}" ]; then top=(/build/unpacked); fi
    if [ "$place" = /build/source ]; then rm -rf "${top[0]}"/{debian,.pc}; mv /build/source/debian "${top[0]}"; fi
    rm -rf "$place"
    mv -T "${top[0]}" "$place"
    chmod -R u+rwX "$place"
    rm -rf /build/unpacked
  done
  cd /build/source
}
