# Runs the rule's script, then installs what debhelper would. What the rule has installed stays as it is.

# shellcheck source=/dev/null
(source "$FILES/rule.sh")
cd /project
root=/install_root
read -r package < "$FILES/helper.name"

# Sets `found` to a pattern's matches in the first of the project, the install root and the build folder that has any,
# and `base` to that folder. debhelper calls the install root debian/tmp.
look_for() {
  local pattern=${1#/}
  for base in /project $root /build; do
    # shellcheck disable=SC2016 # This is Perl.
    perl -MFile::Glob=:bsd_glob -e 'print "$_\n" for grep { -e || -l } bsd_glob(shift)' -- "$base/$pattern" > /tmp/found
    mapfile -t found < /tmp/found
    [ ${#found[@]} = 0 ] || return 0
    pattern=${pattern#debian/tmp/} && pattern=${pattern#obj-*/}
  done
  warn "$list names $1, which the build did not leave, so it is not in the package"
}
# Arguments: a file or a folder, and the folder that it goes into.
copy_into() {
  mkdir -p "$root/$2"
  [ "$(dirname "$1")" -ef "$root/$2" ] || tar -c --xattrs --xattrs-include=security.capability -C "$(dirname "$1")" "./$(basename "$1")" |
    tar -xp --xattrs --xattrs-include=security.capability --skip-old-files -C "$root/$2"
}
copy_matches() {
  for pattern in "${@:2}"; do
    look_for "$pattern"
    for file in "${found[@]}"; do copy_into "$file" "$1"; done
  done
}
# Arguments: the mode, the file, and its path. It is compressed if the path says so.
place() {
  if [ -e "$root/$3" ] || [ -L "$root/$3" ] || [ -e "$root/${3%.gz}" ]; then return; fi
  install -D -m "$1" "$2" "$root/$3"
  if [[ $3 = *.gz && $2 != *.gz ]]; then gzip -9n < "$2" > "$root/$3"; fi
}

list_install() {
  if [ $# -gt 1 ]; then copy_matches "${!#}" "${@:1:$#-1}"; return; fi
  look_for "$1"
  for file in "${found[@]}"; do copy_into "$file" "$(dirname "${file#"$base/"}")"; done
}
list_dirs() { for folder; do mkdir -p "$root/$folder"; done; }
list_docs() { copy_matches "usr/share/doc/$package" "$@"; }
list_examples() { copy_matches "usr/share/doc/$package/examples" "$@"; }
list_info() { copy_matches usr/share/info "$@"; }
list_manpages() {
  for pattern; do
    look_for "$pattern"
    for file in "${found[@]}"; do
      [[ $file != $root/usr/share/man/* ]] || continue
      name=$(basename "$file" .gz) language=
      section=${name##*.}
      [[ $section = [1-9]* ]] || section=$(zcat -f "$file" | sed -nE 's/^\.(TH|Dt) +("[^"]*"|\S+) +"?([1-9]\w*).*/\3/p' | sed -n 1p)
      if [ -z "$section" ]; then warn "$list names $name, which has no section, so it is not in the package"; continue; fi
      name=${name%.*}
      if [[ $name =~ ^(.+)\.([a-z]{2}(_[A-Z]{2})?)$ && ! $name =~ \.(sh|pl|py|rb|js|so)$ ]]; then name=${BASH_REMATCH[1]} language=${BASH_REMATCH[2]}/; fi
      place 644 "$file" "usr/share/man/${language}man${section:0:1}/$name.$section.gz"
    done
  done
}
# Debian's policy wants a link to be relative within a top-level folder, and absolute between two.
list_links() {
  while [ $# -gt 1 ]; do
    target=${1#/} link=${2#/}
    shift 2
    if [ ! -e "$root/$target" ] && [ -e "$root/$target.gz" ]; then target+=.gz link+=.gz; fi
    if [ -e "$root/$link" ] && [ ! -L "$root/$link" ]; then warn "$list names the link /$link, but the build installed that path"; continue; fi
    if [ "${target%%/*}" = "${link%%/*}" ]; then target=$(realpath -ms --relative-to="/$(dirname "$link")" "/$target"); else target=/$target; fi
    mkdir -p "$root/$(dirname "$link")"
    ln -sfT -- "$target" "$root/$link"
  done
  [ $# = 0 ] || warn "$list names $1 without a link to it"
}

# Calls list_KIND with the words of each line of such lists.
follow() {
  local kind words value
  for kind; do
    list=$(sed -n "s/^$kind //p" "$FILES/helper.lists")
    [ -n "$list" ] || continue
    while read -r -a words -u 3; do
      [[ ${#words[@]} != 0 && ${words[0]} != '#'* ]] || continue
      while [[ ${words[*]} =~ \$\{(DEB_(HOST|BUILD|TARGET)_[A-Z_]+)\} ]]; do
        value=$(dpkg-architecture -q"${BASH_REMATCH[1]}")
        words=("${words[@]//"${BASH_REMATCH[0]}"/$value}")
      done
      "list_$kind" "${words[@]//\$\{Space\}/ }"
    done 3< "$FILES/helper.$kind"
  done
}

follow install
# Documents alone must not hide that the build installed nothing.
if [ -z "$(find $root ! -type d -print -quit)" ] && [ ! -e "$FILES/helper.links" ]; then exit; fi
number=0
while read -r mode path; do
  [[ $path != lib/* ]] || { [ ! -e "$root/$path" ] && [ ! -e "$root/usr/$path" ]; } || { number=$((number + 1)); continue; }
  if [[ $path = lib/* && -L /lib && ! -d $root/lib ]]; then path=usr/$path; fi
  place "$mode" "$FILES/helper.$((number++))" "$path"
done < "$FILES/helper.placed"
follow dirs docs examples info manpages links
