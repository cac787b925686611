# The functions that arrange.ts writes calls of. They run above install_root, and find the generated texts in FILES.

give() { cp -- "$FILES/given.$1" "$2"; }

# Arguments: a file, an offset, and bytes as escapes. A source package's build has other offsets.
overwrite() { [ -n "${REBUILT-}" ] || printf %b "$3" | dd of="$1" bs=1 seek="$2" conv=notrunc status=none; }

# The builder of a source package may be any user.
own() { [ "$(id -u)" != 0 ] || chown -h "$@"; }

# Runs one of binutils' programs, and fails when that does not understand the file. Any other failure ends the script.
binutil() {
  "$@" 2> binutil.log && return
  local status=$?
  cat binutil.log >&2
  if [ $status != 1 ] || grep -qiE 'no space left|quota exceeded|memory|output error' binutil.log; then exit $status; fi
  return 1
}

# Arguments: the file, its path in the package, and the folder for its symbols or nothing.
strip_file() {
  local id symbols options=(--remove-section=.comment --remove-section=.note --strip-unneeded)
  if [[ $1 = *.a ]]; then options=(--strip-debug --enable-deterministic-archives)
  elif [[ -n $3 && -z ${REBUILT-} ]]; then
    id=$(readelf --notes "$1" | sed -nE 's/.*Build ID: ([0-9a-f]{2})([0-9a-f]+)$/\1\/\2/p' | sed -n 1p)
    symbols=$3/usr/lib/debug/$2.debug
    [ -z "$id" ] || symbols=$3/usr/lib/debug/.build-id/$id.debug
    mkdir -p "${symbols%/*}"
    if binutil objcopy --only-keep-debug --compress-debug-sections "$1" "$symbols"; then chmod --reference="$1" "$symbols"; chmod a-xs,u+w "$symbols"
    else warn "objcopy fails on /$2, so the debug package lacks its symbols"; fi
  fi
  if binutil strip "${options[@]}" -o stripped "$1"; then cat stripped > "$1"; else warn "strip fails on /$2, so it stays whole"; fi
}
