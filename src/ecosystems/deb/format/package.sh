# The size is counted as dpkg counts it, whatever the filesystem. `members` lists the control archive's files with
# their modes. Arguments: the file name, the package's name, and whether to add the dependencies on shared libraries.

export LC_ALL=C
adjust
cd /install_root
chown 0:0 . && chmod 00755 .
# Each machine's install-info writes this index for itself.
rm -f usr/share/info/dir
size=$(find . -printf '%y %i %s\n' | awk '!seen[$2]++ { kib += $1 ~ /[fl]/ ? int(($3 + 1023) / 1024) : 1 } END { print kib }')
mkdir /tmp/DEBIAN
find . -type f -printf '%P\0' | sort -z | xargs -0r md5sum -z -- | tr '\0' '\n' > /tmp/DEBIAN/md5sums
while read -r mode name; do install -m "$mode" "$FILES/$name" /tmp/DEBIAN; done < "$FILES/members"
mv /tmp/DEBIAN .
find DEBIAN -empty -type f -delete
add_depends() {
  if [ -z "$1" ]; then :
  elif grep -q '^Depends:' DEBIAN/control; then sed -i "s/^Depends: /&$1, /" DEBIAN/control
  else sed -i "/^Maintainer:/a Depends: $1" DEBIAN/control; fi
}
add_depends "$(< "$FILES/depends")"
if [ "$3" = shlibs ]; then
  mkdir /tmp/debian && : > /tmp/debian/control
  elves=() options=()
  while read -r -d '' path; do
    if cmp -s -n 4 "$path" <(printf '\177ELF'); then elves+=("-e$path"); fi
  done < <(find /install_root -type f -print0 | sort -z)
  while IFS= read -r -d '' folder; do options+=("-l/install_root/$folder"); done < "$FILES/library-folders"
  libraries=$([ ${#elves[@]} = 0 ] ||
    (cd /tmp && dpkg-shlibdeps -O --ignore-missing-info "-x$2" "${options[@]}" "${elves[@]}") | sed -n 's/^shlibs:Depends=//p')
  add_depends "$libraries"
fi
sed -i "/^Maintainer:/a Installed-Size: $size" DEBIAN/control
dpkg-deb -Zxz --build . "/output/$1"
