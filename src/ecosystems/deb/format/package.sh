# Makes each package that a line of `packages` names: by its number, its tree, its name, its level of xz or the word gzip, and its
# file's name. The arguments are for dpkg-shlibdeps.

# shellcheck disable=SC2034
TREES='' OPTIONS=("$@")

# The size is counted as dpkg counts it, whatever the filesystem. Argument: the control file.
add_control() {
  local size
  chown 0:0 .
  add_sums
  size=$(find . -path ./DEBIAN -prune -o -printf '%y %i %s\n' | awk '!seen[$2]++ { kib += $1 ~ /[fl]/ ? int(($3 + 1023) / 1024) : 1 } END { print kib }')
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

# An edit seldom changes the answer, which takes a third of a second.
needed_packages() {
  local needed
  [ -s "$FILES/elves.$number" ] || return 0
  if [ -e "$FILES/recurring" ]; then awk -F '\t' -v name="$name" '$1 == name "" { print $2 }' "$FILES/recurring"; return; fi
  quicken_objdump
  needed=$(library_depends "$FILES/elves.$number" "$name" /tmp "${OPTIONS[@]}") || return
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
  cd "/symbols/$number"
  mkdir -p DEBIAN usr/share/doc
  ln -s "$name" "usr/share/doc/$name-dbgsym"
  find . -path '*/.build-id/*.debug' | sed -E 's,.*/(..)/(.*)\.debug,\1\2,' | sort | xargs -r echo Build-Ids: | cat "$FILES/symbols.$number" - > /tmp/control
  add_control /tmp/control
  dpkg-deb -Zxz --build . "/output/$name-dbgsym${file:${#name}}"
}

# shellcheck source=/dev/null
source "$FILES/arrange"
mkdir /tmp/debian
: > /tmp/debian/control
cp "$FILES/shlibs.local" /tmp/debian
while read -r -u 3 number folder _; do
  cd "/$folder"
  add_control "$FILES/control.$number"
done 3< "$FILES/packages"
while read -r -u 3 number folder name level file; do
  cd "/$folder"
  if [ "$level" = 0 ]; then pack_large
  else
    needed=$(needed_packages)
    add_depends "$needed"
    if [ "$level" = gzip ]; then how=(-Zgzip -z1); else how=(-Zxz "-z$level"); fi
    dpkg-deb "${how[@]}" --build . "/output/$file"
  fi
  [ ! -d "/symbols/$number" ] || pack_symbols
done 3< "$FILES/packages"
