# For a job that makes a source package of a wrapped one. It has the source in /project, what the build installed in
# /install_root, the packages in /output, and in KIT the steps that build them.

export LC_ALL=C
shopt -s nullglob
kit=/tmp/kit
cp -R "$KIT" $kit
[ ! -d "$HISTORY" ] || cp -R "$HISTORY" $kit/history

# The languages' downloads, if there are any. Returns whether there are.
gather_downloads() {
  local folder
  for folder in "$STOCK"/*/downloads; do
    mkdir -p "/tmp/vendor${folder#"$STOCK"}"; cp -aT "$folder" "/tmp/vendor${folder#"$STOCK"}"
  done
  [ -d /tmp/vendor ]
}

declare -A built_size
find /install_root -type f -printf '%s\0%P\0' > /tmp/list
while read -r -d '' size && IFS= read -r -d '' path; do built_size[$path]=$size; done < /tmp/list

# Sets `from` to the place in /install_root of a file of the package. Packing moves some to the folders that links lead to.
find_built() {
  local top
  for top in '' /install_root/[0-9]*/tree/; do
    for from in "$1" "${1#usr/}" "${1/#usr\/bin/usr/sbin}" "${1/#usr\/bin/sbin}" "${1/#usr\/lib/usr/lib64}" "${1/#usr\/lib/lib64}"; do
      from=${top#/install_root/}$from
      [ -z "${built_size[$from]+set}" ] || return 0
    done
  done
  return 1
}

is_binary() { [[ $1 = *.a ]] || cmp -s -n 4 "$1" <(printf '\177ELF'); }

# Writes what `place` reads. Arguments: the package's name, its unpacked files, and find's format for an owner.
describe_files() {
  local to=$kit/packages/$1 number=0 row type mode size owner path target from
  mkdir -p "$to/given"; : > "$to/folders"
  find "$2" -mindepth 1 -printf "%P//%y %m %s $3//%l\\0" | sort -z > /tmp/list
  say() { printf '%s' "$1" && printf ' %q' "${@:2}" && echo; }
  while IFS= read -r -d '' row; do
    path=${row%%//*} row=${row#*//} target=${row#*//}
    read -r type mode size owner <<< "${row%%//*}"
    if [ "$type" = d ]; then
      printf '%s\0' "$path" >> "$to/folders"
      [ "$mode" = 755 ] || say folder "$mode" "$path"
    elif [ "$type" = l ]; then say link "$path" "$target"
    elif [ "${built_size[$path]-}" = "$size" ]; then printf '%s\0' "$path" >> "$to/mode.$mode"
    elif find_built "$path" && [ "${built_size[$from]}" = "$size" ]; then say copied "$mode" "$path" "$from"
    elif is_binary "$2/$path"; then
      find_built "$path" || { echo "error: the build did not install /$path, so a source package cannot make it"; exit 1; } >&2
      say stripped "$mode" "$path" "$from"
    elif [[ $path = *.gz ]] && find_built "${path%.gz}"; then say compressed "$mode" "$path" "$from"
    else cp "$2/$path" "$to/given/$((++number))"; say given "$mode" "$path" $number; fi
    [[ $owner = root:root || $owner = 0:0 ]] || say owned "$mode" "$path" "$owner"
  done < /tmp/list > "$to/commands"
}

# Builds as a builder would: not as root, and with nothing of mplayer's. Arguments: the source, and the downloads.
prove() {
  local package
  chmod -R a+rX $kit
  chmod 700 /install_root
  [ ! -d "$STOCK" ] || chmod 700 "$STOCK"
  [ ! -d "$HISTORY" ] || chmod 700 "$HISTORY"
  install -d -o 65534 /tmp/proof
  fail() { echo 'mplayer: the source package would not build, because its builder is not root or makes other files' && exit 1; }
  as_nobody bash $kit/build "$1" "$2" /tmp/proof/installed || fail
  for package in "$kit"/packages/*; do as_nobody bash $kit/place "${package##*/}" /tmp/proof/installed /tmp/proof/root || fail; done
}
