# Stands in a compiler's own place, so that a build finds the same names and paths as without it. REAL is the compiler.
# ccache calls it again, to preprocess and to compile.

compiler() { exec -a "$0" "$REAL" "$@"; }

# The preprocessor's output lacks the columns that debugging information has. So ccache gets it with the arguments, and
# with the sum of each file that went into it.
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
  names=$(LC_ALL=C /bin/sed -n -e 's/^# 1 "\(.*\)"[ 0-9]*$/\1/p' -e '/^#/d' -e '/"/s/.*\.inc\(lude\|bin\)\b.*/\\/Ip' "$output") || return
  [[ $names != *\\* ]] || return
  while IFS= read -r name; do [ ! -f "$name" ] || files+=("$name"); done <<< "$names"
  [ ${#files[@]} != 0 ] || return
  # The output does not name what is embedded.
  ! LC_ALL=C /bin/grep -qE '^[[:space:]]*#[[:space:]]*embed\b' -- "${files[@]}" || return
  { printf 'argument %q\n' "${words[@]}" && /usr/bin/sha1sum -- "${files[@]}"; } >> "$output"
}

# ccache's direct mode spares the preprocessor, but would miss a new header that hides an old one. It hashes the variable
# below, which its other mode does not. So that gets the root's digests and the name of every file that could be included.
name_the_files() {
  local names elsewhere='(^|:)(-I|-i[a-z]+)?/+(tmp|var|home|root|opt|srv|output|install_root|run)\b'
  # Other folders are not listed, and neither is a tree that takes longer than the preprocessor.
  [[ ! -e $TALLY/large && $PWD =~ ^/(project|build)(/|$) ]] || return
  for word in "$@" "${CPATH-}" "${C_INCLUDE_PATH-}" "${CPLUS_INCLUDE_PATH-}"; do [[ ! $word =~ $elsewhere ]] || return; done
  names=$(/usr/bin/find /project /build /usr/local/include -regextype posix-extended \
    -regex '.*(\.(l?o|l?a|so(\.[0-9]+)*|d|T?Pl?o|tmp)|/CMakeFiles/Progress)' -prune -o -printf '%p %l\n' 2> /dev/null)
  [ ${#names} -lt 1000000 ] || { : > "$TALLY/large"; return 1; }
  [ ${#names} -lt 100000 ] || names=$(/usr/bin/sha1sum <<< "$names")
  names+=$(< "$TALLY/root")
  export OBJCPLUS_INCLUDE_PATH=$names
}

if [ -n "${MPLAYER_IN_CCACHE-}" ]; then
  unset OBJCPLUS_INCLUDE_PATH
  for word; do [ "$word" != -E ] || { preprocess "$@"; exit; }; done
  echo >> "$TALLY/compiled"
  compiler "$@"
fi

compiles=
for word; do
  case $word in
    -c) compiles=1 ;;
    # These give no object, or bring in what no sum would cover.
    -E | -M | -MM | -S | -P | -B* | @* | -W[ap],*@* | *=native | -wrapper | -f*list=* | -f*profile*=*) compiler "$@" ;;
    # The assembler reads files of its own, and does not say which.
    -Wa,--noexecstack) ;;
    *.[sS] | *.sx | *assembler* | -Wa,*) compiler "$@" ;;
  esac
done
# ccache has the libraries of another root, which fakeroot's would not fit.
[[ -n $compiles && -z ${LD_PRELOAD-}${OBJCPLUS_INCLUDE_PATH-} ]] || compiler "$@"

unset "${!CCACHE_@}"
export MPLAYER_IN_CCACHE=1 CCACHE_DIR=$CACHE/$EUID CCACHE_CONFIGPATH=$TALLY/ccache.conf CCACHE_NOINODECACHE=1
name_the_files "$@" || export CCACHE_NODIRECT=1
echo >> "$TALLY/asked"
exec "$PROGRAM/loader" --library-path "$PROGRAM" "$PROGRAM/ccache" "$0" "$@"
