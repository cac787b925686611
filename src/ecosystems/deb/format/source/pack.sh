#!/bin/bash
# Makes the packages that are its arguments, of what the build has installed in debian/tmp.
set -euo pipefail
export LC_ALL=C
for package; do
  root=debian/$package from=debian/mplayer/packages/$package
  rm -rf "$root"
  bash debian/mplayer/place "$package" debian/tmp "$root"
  sums=$(cd "$root" && find . -type f -printf '%P\0' | sort -z | xargs -0r md5sum --)
  install -d -m 755 "$root" "$root/DEBIAN"
  [ -z "$sums" ] || echo "$sums" > "$root/DEBIAN/md5sums"
  while read -r mode member; do install -m "$mode" "$from/control/$member" "$root/DEBIAN"; done < "$from/members"
done
for package; do
  root=debian/$package variables=debian/$package.substvars programs=()
  printf '%s\n' 'Dollar=$' 'shlibs:Depends=' > "$variables"
  for file in "$root"/usr/{bin,sbin,lib/*-linux-*}/*; do
    if [ -f "$file" ] && [ ! -L "$file" ] && cmp -s -n 4 "$file" <(printf '\177ELF'); then programs+=("$file"); fi
  done
  [ ${#programs[@]} = 0 ] || dpkg-shlibdeps --ignore-missing-info "-T$variables" "-x$package" "-S$root" "${programs[@]}"
  dpkg-gencontrol "-p$package" "-P$root" "-T$variables"
  dpkg-deb --build "$root" ..
done
