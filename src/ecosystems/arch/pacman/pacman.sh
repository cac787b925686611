# The questions that mplayer asks pacman, and of its files.

# Reads every database once, and names the file of the package that is its argument.
find_package() {
  mkdir /tmp/db && ln -s "$INDEX/sync" /tmp/db
  pacman=(pacman --config "$FILES/pacman.conf" --dbpath /tmp/db --sync)
  "${pacman[@]}" --list --quiet > /tmp/names 2> /tmp/errors || echo error >> /tmp/errors
  if grep '^error' /tmp/errors; then exit 1; fi
  if grep -qxF "$1" /tmp/names; then "${pacman[@]}" --nodeps --nodeps --print-format '%r %f' "$1"; fi > "$OUTPUT/found"
}

# Writes a line for each file in the databases in OUTPUT: its path, and its package. A package has two members, its
# description and its files, in either order.
list_files() {
  for database in "$OUTPUT"/*.files; do
    bsdtar -xOf "$database" | awk '
      function flush(n) { for (n = 1; n <= count; n++) print paths[n], name; members = count = 0 }
      /^%(FILENAME|FILES)%$/ { if (members == 2) flush(); members++ }
      /^%[A-Z0-9]+%$/ { field = $0; next }
      field == "%NAME%" && $0 { name = $0 }
      field == "%FILES%" && /[^\/]$/ { paths[++count] = $0 }
      END { flush() }'
  done > "$OUTPUT/list"
}

# Writes the fields of the files in PACKAGES. One that is no package adds nothing.
read_fields() {
  for file in "$PACKAGES"/*; do bsdtar -xOqf "$file" .PKGINFO || [ $? = 1 ]; done > "$OUTPUT/fields"
}

# The requirements become the dependencies of an empty package, so they mean what they mean in a PKGBUILD. `base` and
# `base-devel` were groups until 2019 and 2023, and `base` then had a kernel. --print skips the check for conflicts, so
# a real transaction comes first, which finds its input closed when it asks whether to proceed. Asked for a file's
# hash, pacman 7.0 crashes, so the details are a question of their own.
solve() {
  cd "$OUTPUT"
  ln -s "$INDEX/sync" db/sync
  pacman=(pacman --config "$FILES/pacman.conf" --dbpath "$OUTPUT/db")
  {
    printf '%s\n' "pkgname = $REQUEST" 'pkgver = 1-1' 'arch = any' 'size = 1'
    for requirement; do
      members=
      [[ ! $requirement =~ ^base(-devel)?$ ]] || members=$("${pacman[@]}" --sync --groups --quiet "$requirement") || [ $? = 1 ]
      if [ -n "$members" ]; then
        # shellcheck disable=SC2046 # One word for each member.
        printf 'depend = %s\n' $(grep -vxE 'linux|linux-firmware' <<< "$members")
      else printf 'depend = %s\n' "$requirement"; fi
    done
  } > .PKGINFO
  bsdtar -cf local/request .PKGINFO
  "${pacman[@]}" --query --file local/* > /dev/null
  for file in local/*; do bsdtar -xOqf "$file" .PKGINFO > "info/${file#*/}"; done
  "${pacman[@]}" --upgrade --ask=4 local/* < /dev/null > plan 2>&1 && status=0 || status=$?
  grep -q 'Proceed with installation' plan || return "$status"
  "${pacman[@]}" --upgrade --print-format %r/%n local/* | sed '/^local[/]/d' |
    xargs -r "${pacman[@]}" --sync --nodeps --nodeps --print-format '%r %n %v %a %s %h %f' -- > answer
}
