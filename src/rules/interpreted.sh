# For the rules that build on the distribution's modules, and so cannot fetch what a lock file names.

mkdir -p "$NOTES"
export LC_ALL=C.UTF-8 NEEDS=$NOTES/needs UNLOCKED=$TMP/unlocked

# Follows the install. The argument is the lock file, and UNLOCKED has a line for each module that differs from it. A library
# shares one version of each module with its users, so its lock file can bind only its developers.
judge_lock() {
  local list
  [ -s "$UNLOCKED" ] || return 0
  list=$(sort -u "$UNLOCKED" | paste -sd ,)
  if [ -n "$(ls -A "$INSTALLED$BINDIR" 2> /dev/null)" ]; then
    echo "error: the distribution has other versions than $SUBFOLDER$1: ${list//,/, }"
    exit 1
  fi
  warn "a library takes the distribution's versions, and these are not those of $SUBFOLDER$1: ${list//,/, }"
}

# The interpreter's flags and headers are for the root's own processor.
refuse_cross() {
  [ -z "${MPLAYER_CROSS-}" ] || [ -z "$(find "$INSTALLED" -name '*.so' -print -quit)" ] || {
    echo 'error: a compiled module cannot be cross-built. Build it without --cross'
    exit 1
  }
}
