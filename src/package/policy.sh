# Applies the distributions' common policy to a tree. warn.sh comes before it.

# Runs one of binutils' programs, and fails when that does not understand the file. Any other failure ends the script.
binutil() {
  "$@" 2> /tmp/binutil && return
  local status=$?
  cat /tmp/binutil >&2
  if [ $status != 1 ] || grep -qiE 'no space left|quota exceeded|memory|output error' /tmp/binutil; then exit $status; fi
  return 1
}

# Arguments: the file, and its other names. It is written in place, so that its owner and mode stay.
strip_file() {
  local id name symbols options=(--remove-section=.comment --remove-section=.note --strip-unneeded)
  [ -f "$1" ] || return 0
  if [[ $1 = *.a ]]; then options=(--strip-debug --enable-deterministic-archives)
  elif [ -n "${DEBUG_PACKAGES-}" ]; then
    id=$(readelf --notes "$1" | sed -nE 's/.*Build ID: ([0-9a-f]{2})([0-9a-f]+)$/\1\/\2/p' | sed -n 1p)
    symbols=$SYMBOLS/usr/lib/debug/${1#./}.debug
    [ -z "$id" ] || symbols=$SYMBOLS/usr/lib/debug/.build-id/$id.debug
    mkdir -p "${symbols%/*}"
    if binutil objcopy --only-keep-debug --compress-debug-sections "$1" "$symbols"; then chmod --reference="$1" "$symbols"; chmod a-xs,u+w "$symbols"
    else warn "objcopy fails on ${1#.}, so the debug package lacks its symbols"; fi
  fi
  if binutil strip "${options[@]}" -o /tmp/stripped "$1"; then cat /tmp/stripped > "$1"; else warn "strip fails on ${1#.}, so it stays whole"; fi
  for name in "${@:2}"; do [ ! -f "$name" ] || ln -f "$1" "$name"; done
}

# Arguments: the tree, and where its symbols go.
strip_programs() (
  SYMBOLS=$2
  cd "$1"
  # shellcheck source=/dev/null
  source "$FILES/strip"
)

# Argument: the tree. Links follow the pages that they lead to.
compress_manuals() (
  cd "$1"
  folders=()
  for folder in usr/share/man usr/share/info; do [ ! -d $folder ] || [ -L $folder ] || folders+=("$folder"); done
  [ ${#folders[@]} != 0 ] || return 0
  find "${folders[@]}" -regex '.*\.\(gz\|bz2\|xz\)' -print0 | while IFS= read -r -d '' page; do
    case $page in *.gz) tool=gzip ;; *.xz) tool=xz ;; *) tool=bzip2 ;; esac
    if [ -L "$page" ]; then
      [ $tool = gzip ] || { target=$(readlink "$page"); rm "$page"; ln -sfT -- "${target%."${page##*.}"}" "${page%.*}"; }
    elif [ -f "$page" ] && $tool -t "$page" 2> /dev/null; then $tool -df "$page"; fi
  done
  find "${folders[@]}" -type f ! -regex '.*\.\(gz\|bz2\|xz\|zst\|png\|jpe?g\|gif\|svg\)' ! -name dir \
    \( ! -perm -004 -o -exec chmod 644 {} + \) -exec gzip -9nf {} +
  for _ in 1 2 3; do
    find "${folders[@]}" -type l ! -name '*.gz' -print0 | while IFS= read -r -d '' link; do
      target=$(readlink "$link")
      if [[ $target = /* ]]; then page=.$target.gz; else page=${link%/*}/$target.gz; fi
      if [ -e "$page" ] || [ -L "$page" ]; then rm "$link"; ln -sfT -- "$target.gz" "$link.gz"; fi
    done
  done
)

# Argument: the folder for them. One that the build has filled stays as it is.
install_licences() {
  local file
  if [ -e "$1" ] || [ -L "$1" ]; then return; fi
  for file in "$FILES"/licence.*; do [ ! -e "$file" ] || install -D -m 644 "$file" "$1/${file##*/licence.}"; done
}

# Argument: a tree. Above a mebibyte, the usual level would take longer than most rebuilds, to save a seventh of the size.
# Below that, level 1 takes a third of the time, and adds a twentieth.
xz_level() {
  find "$1" -type f -printf '%s\n' | awk '{ bytes += $1 } END { print (bytes < 2 ^ 17 ? 6 : bytes < 2 ^ 20 ? 1 : 0) }'
}
