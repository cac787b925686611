# Comes before the script of a rule whose optional features mplayer chooses.
# shellcheck disable=SC2034

# The build system's arguments for that choice.
read -ra SWITCHES <<< "${MPLAYER_SWITCHES-}"

# Prints the names of one kind of need that the build must not find.
hidden() { tr ' ' '\n' <<< "${MPLAYER_WITHOUT-}" | sed -n "s/^$1(\\(.*\\))\$/\\1/p"; }

# Lets a function stand in for some programs. It has the program in $real, and $BUILD, $FILES and $HIDDEN_MODULES.
# Arguments: the function, and the programs.
wrap_programs() {
  local name real
  mkdir -p "$TMP/$1"
  for name in "${@:2}"; do
    real=$(type -P "$name") || continue
    { echo '#!/bin/bash'; declare -p real BUILD FILES HIDDEN_MODULES; declare -f "$1"; echo "$1 \"\$@\""; } > "$TMP/$1/$name"
    chmod +x "$TMP/$1/$name"
  done
  PATH=$TMP/$1:$PATH
}

# Only a question that names a hidden module fails, so the modules that require it still work.
hiding_modules() {
  local name
  for name in $HIDDEN_MODULES; do
    [[ " $* " != *[\ ,]"$name"[\ ,\<\>=]* ]] || { echo "Package '$name' not found" >&2; return 1; }
  done
  exec "$real" "$@"
}

HIDDEN_MODULES=
[ -z "${MPLAYER_WITHOUT-}" ] || HIDDEN_MODULES=$(hidden pkgconfig)
[ -z "$HIDDEN_MODULES" ] || wrap_programs hiding_modules pkg-config pkgconf ${PKG_CONFIG:+"$PKG_CONFIG"}

# A look ends at `configured`. It has the functions of look.sh, and MPLAYER_LOOK is the status that tells of its success.
is_look() { [ -n "${MPLAYER_LOOK-}" ]; }
configured() { ! is_look || exit "$MPLAYER_LOOK"; }
! is_look || watch_pkg_config
