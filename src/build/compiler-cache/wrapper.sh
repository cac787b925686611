# Stands in a compiler's own place, so that a build finds the same names and paths as without it. REAL is the compiler.
# ccache calls it again, to preprocess and to compile.

compiler() { exec -a "$0" "$REAL" "$@"; }

# ccache's direct mode misses a new header that hides an old one, and the preprocessor's output lacks the columns that
# debugging information has. So ccache hashes that output, with the arguments and the sum of each file that went into it.
preprocess() {
  local word last='' output='' words=() names name files=()
  for word; do
    if [ "$last" = -o ]; then output=$word; else words+=("$word"); fi
    last=$word
  done
  if [ -z "$output" ]; then
    preprocess "$@" -o "$TALLY/$$.i" && /bin/cat "$TALLY/$$.i" && /bin/rm "$TALLY/$$.i"
    return
  fi
  (compiler "$@") || return
  # A backslash stands for what cannot be followed: a name with escapes, or a file that the assembler includes.
  names=$(LC_ALL=C /bin/sed -n -e 's/^# 1 "\(.*\)"[ 0-9]*$/\1/p' -e 's/.*\.include[[:space:]]*\\*".*/\\/p' "$output") || return
  [[ $names != *\\* ]] || return
  while IFS= read -r name; do [ ! -f "$name" ] || files+=("$name"); done <<< "$names"
  [ ${#files[@]} != 0 ] || return
  { printf 'argument %q\n' "${words[@]}" && /usr/bin/sha1sum -- "${files[@]}"; } >> "$output"
}

if [ -n "${MPLAYER_IN_CCACHE-}" ]; then
  for word; do [ "$word" != -E ] || { preprocess "$@"; exit; }; done
  echo >> "$TALLY/compiled"
  compiler "$@"
fi

compiles=
for word; do
  case $word in
    -c) compiles=1 ;;
    # These give no object, or bring in what no sum would cover.
    -E | -M | -MM | -S | -P | -B* | @* | *=native | -wrapper | -Wa,*-I*) compiler "$@" ;;
  esac
done
# ccache has the libraries of another root, which fakeroot's would not fit.
[[ -n $compiles && -z ${LD_PRELOAD-} ]] || compiler "$@"

unset "${!CCACHE_@}"
export MPLAYER_IN_CCACHE=1 CCACHE_DIR=$CACHE/$EUID CCACHE_CONFIGPATH=$TALLY/ccache.conf
echo >> "$TALLY/asked"
exec "$PROGRAM/loader" --library-path "$PROGRAM" "$PROGRAM/ccache" "$0" "$@"
