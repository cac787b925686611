# Makes each package that a line of `packages` names: by the prefix of its files among the job's, its name, its file's
# name, and whether it gets the dependencies on shared libraries. One with a list of `paths` takes those out of
# /install_root, and the last gets what is left. `members` lists its control archive's files, with their modes.

export LC_ALL=C
field() { sed -n "s/^$1: //p" "$FILES/${prefix}control"; }
# The package without a prefix is /install_root itself.
tree_of() { if [ -n "$prefix" ]; then echo "/tmp/trees/$prefix"; else echo /install_root; fi; }

take_paths() {
  mkdir -p "$1"
  # The folders that lead to them keep their modes and owners.
  sed -z ':up; p; s,/[^/]*$,,; t up; d' "$FILES/${prefix}paths" | sort -zu |
    tar -c -C /install_root --null --no-recursion -T - | tar -xp -C "$1"
  (cd /install_root && xargs -0r rm -- < "$FILES/${prefix}paths" &&
    { xargs -0r dirname -z -- < "$FILES/${prefix}paths" | sort -zru | xargs -0r rmdir -p --ignore-fail-on-non-empty -- 2> /dev/null || :; })
}

add_documents() {
  local folder=usr/share/doc/$name file
  if [ -L usr/share/doc ] || [ -L "$folder" ]; then return; fi
  [ -e "$folder/copyright" ] || install -D -m 644 "$FILES/copyright" "$folder/copyright"
  for file in "$folder"/{changelog,changelog.Debian,NEWS.Debian}; do [ ! -f "$file" ] || [ -L "$file" ] || gzip -9nf "$file"; done
  [ -e "$folder/changelog.Debian.gz" ] ||
    printf '%s (%s) %s; urgency=medium\n\n  * Built from the source by mplayer.\n\n -- %s  %s\n' "$SOURCE_NAME" "$(field Version)" \
      "$SUITE" "$(field Maintainer)" "$(date -R -d "@$SOURCE_DATE_EPOCH")" | gzip -9n > "$folder/changelog.Debian.gz"
}

# The size is counted as dpkg counts it, whatever the filesystem. Argument: the control file.
add_control() {
  local size
  chown 0:0 .; chmod 00755 .
  size=$(find . -printf '%y %i %s\n' | awk '!seen[$2]++ { kib += $1 ~ /[fl]/ ? int(($3 + 1023) / 1024) : 1 } END { print kib }')
  find . -type f -printf '%P\0' | sort -z | xargs -0r md5sum -z -- | tr '\0' '\n' > /tmp/md5sums
  mkdir DEBIAN
  [ ! -s /tmp/md5sums ] || install -m 644 /tmp/md5sums DEBIAN
  sed "/^Maintainer:/a Installed-Size: $size" "$1" > DEBIAN/control
}

add_depends() {
  if [ -z "$1" ]; then :
  elif grep -q '^Depends:' DEBIAN/control; then sed -i "s/^Depends: /&$1, /" DEBIAN/control
  else sed -i "/^Installed-Size:/a Depends: $1" DEBIAN/control; fi
}

# dpkg-shlibdeps parses every relocation, and uses none of those without a symbol. A Go program has 100,000 of them.
quicken_objdump() {
  local real
  real=$(type -P objdump) || return 0
  mkdir -p /tmp/quick
  printf '#!/bin/bash\nset -o pipefail\n%s "$@" | { grep -av "^[0-9a-f]* R_[A-Z0-9_]*_RELATIVE " || [ $? = 1 ]; }\n' "$real" > /tmp/quick/objdump
  chmod +x /tmp/quick/objdump
  PATH=/tmp/quick:$PATH
}

library_depends() {
  local path folder elves=() options=()
  { grep -rlZF $'\177ELF' "$PWD" || [ $? = 1 ]; } | sort -z > /tmp/candidates || return
  while read -r -d '' path; do
    if cmp -s -n 4 "$path" <(printf '\177ELF'); then elves+=("-e$path"); fi
  done < /tmp/candidates
  [ ${#elves[@]} != 0 ] || return 0
  while IFS= read -r -d '' folder; do
    for path in /install_root /tmp/trees/*; do [ ! -d "$path/$folder" ] || options+=("-l$path/$folder"); done
  done < "$FILES/library-folders"
  (cd /tmp && quicken_objdump && dpkg-shlibdeps -O --ignore-missing-info "-x$name" "${options[@]}" "${elves[@]}") | sed -n 's/^shlibs:Depends=//p'
}

# An edit seldom changes the answer, which takes a third of a second.
needed_packages() {
  local needed
  [ -n "$libraries" ] || return 0
  if [ -e "$FILES/recurring" ]; then awk -F '\t' -v name="$name" '$1 == name "" { print $2 }' "$FILES/recurring"; return; fi
  needed=$(library_depends) || return
  printf '%s\t%s\n' "$name" "$needed" >> "$RECURRING"
  echo "$needed"
}

# Argument: a .deb. Its first two members end there: their headers have 132 bytes, with the second one's size at 120.
data_offset() {
  local size
  size=$(dd if="$1" bs=1 skip=120 count=10 status=none) || return
  echo $((132 + size + size % 2))
}

# Compresses a large tree while dpkg-shlibdeps runs, then joins that data to the finished control archive.
pack_large() {
  local needed packer start end
  dpkg-deb -Zxz -z0 --build . /tmp/data.deb &
  packer=$!
  needed=$(needed_packages)
  wait $packer
  add_depends "$needed"
  rm -rf /tmp/bare; mkdir /tmp/bare; cp -a DEBIAN /tmp/bare
  dpkg-deb -Zxz -z0 --nocheck --build /tmp/bare /tmp/control.deb &> /dev/null
  end=$(data_offset /tmp/control.deb)
  start=$(data_offset /tmp/data.deb)
  { head -c "$end" /tmp/control.deb; tail -c "+$((start + 1))" /tmp/data.deb; } > "/output/$file"
}

pack_symbols() {
  cd "/tmp/symbols/$name"
  mkdir -p usr/share/doc
  ln -s "$name" "usr/share/doc/$name-dbgsym"
  {
    printf '%s\n' "Package: $name-dbgsym" "Source: $SOURCE_NAME" 'Auto-Built-Package: debug-symbols'
    grep -E '^(Version|Architecture|Maintainer):' "$FILES/${prefix}control"
    printf '%s\n' "Depends: $name (= $(field Version))" 'Section: debug' 'Priority: optional' "Description: debug symbols for $name"
    find . -path '*/.build-id/*.debug' | sed -E 's,.*/(..)/(.*)\.debug,\1\2,' | sort | xargs -r echo Build-Ids:
  } > /tmp/control
  add_control /tmp/control
  dpkg-deb -Zxz --build . "/output/$name-dbgsym${file#"$name"}"
}

adjust
# Each machine's install-info writes this index for itself.
rm -f /install_root/usr/share/info/dir
mkdir /tmp/debian
: > /tmp/debian/control
[ ! -e "$FILES/shlibs.local" ] || cp "$FILES/shlibs.local" /tmp/debian
while IFS=: read -r -u 3 prefix name file libraries; do
  [ -z "$prefix" ] || take_paths "$(tree_of)"
  cd "$(tree_of)"
  strip_programs . "/tmp/symbols/$name"
  compress_manuals .
  add_documents
  add_control "$FILES/${prefix}control"
  while read -r mode member; do install -m "$mode" "$FILES/$prefix$member" "DEBIAN/$member"; done < "$FILES/${prefix}members"
done 3< "$FILES/packages"
while IFS=: read -r -u 3 prefix name file libraries; do
  cd "$(tree_of)"
  [ -n "$prefix" ] || add_depends "$(< "$FILES/depends")"
  level=$(xz_level .)
  if [ "$level" = 0 ]; then pack_large
  else
    needed=$(needed_packages)
    add_depends "$needed"
    dpkg-deb -Zxz "-z$level" --build . "/output/$file"
  fi
  [ ! -d "/tmp/symbols/$name" ] || pack_symbols
done 3< "$FILES/packages"
