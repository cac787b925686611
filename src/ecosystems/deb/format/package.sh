# Ids from 100 up are given out by each machine, so they mean nothing in a package; lower ones are fixed by Debian.
# The size is counted as dpkg counts it, whatever the filesystem. Arguments: the file name, whether to add the
# dependencies on shared libraries, then the names that maintainer scripts have.

export LC_ALL=C
cd /install_root
rm -rf DEBIAN
chmod 755 .
find . \( -uid +99 -o -gid +99 \) -printf '%U %G %m %y %p\0' | while read -r -d '' uid gid mode type path; do
  chown -h "$((uid > 99 ? 0 : uid)):$((gid > 99 ? 0 : gid))" "$path"
  [ "$type" = l ] || chmod "$mode" "$path"
done
# Each machine's install-info writes this index for itself.
rm -f usr/share/info/dir
size=$(find . -printf '%y %i %s\n' | awk '!seen[$2]++ { kib += $1 ~ /[fl]/ ? int(($3 + 1023) / 1024) : 1 } END { print kib }')
mkdir /tmp/DEBIAN
find . -type f -printf '%P\0' | sort -z | xargs -0r md5sum -z -- | tr '\0' '\n' > /tmp/DEBIAN/md5sums
install -m 644 "$FILES"/* /tmp/DEBIAN
if [ ! -e /tmp/DEBIAN/conffiles ] && [ -d etc ]; then find etc -type f -printf '/%p\n' | sort > /tmp/DEBIAN/conffiles; fi
mv /tmp/DEBIAN .
find DEBIAN -empty -type f -delete
for script in "${@:3}"; do [ ! -e DEBIAN/"$script" ] || chmod 755 DEBIAN/"$script"; done
if [ "$2" = shlibs ]; then
  mkdir /tmp/debian && : > /tmp/debian/control
  elves=()
  while read -r -d '' path; do
    if cmp -s -n 4 "$path" <(printf '\177ELF'); then elves+=("-e$path"); fi
  done < <(find /install_root -type f -print0 | sort -z)
  libraries=$([ ${#elves[@]} = 0 ] || (cd /tmp && dpkg-shlibdeps -O --ignore-missing-info "${elves[@]}") | sed -n 's/^shlibs:Depends=//p')
  if [ -z "$libraries" ]; then :
  elif grep -q '^Depends:' DEBIAN/control; then sed -i "s/^Depends: /&$libraries, /" DEBIAN/control
  else sed -i "/^Maintainer:/a Depends: $libraries" DEBIAN/control; fi
fi
sed -i "/^Maintainer:/a Installed-Size: $size" DEBIAN/control
dpkg-deb -Zxz --build . "/output/$1"
