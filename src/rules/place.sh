# Installs files of the project that no build system does.

# Arguments: the mode, or - for the file's own; the file or folder; and its path in the package.
place() {
  mkdir -p "$INSTALLED${3%/*}"
  if [ "$1" = - ]; then cp -RT --remove-destination -- "$2" "$INSTALLED$3"; else install -m "$1" -T -- "$2" "$INSTALLED$3"; fi
}

# Arguments: a program's path, that of the script which it starts, and perhaps a search path's variable with a folder for it.
launcher() {
  mkdir -p "$INSTALLED${1%/*}"
  {
    echo '#!/bin/sh'
    [ -z "${3-}" ] || printf 'export %s=%q"%s"\n' "$3" "$4" "\${$3:+:\$$3}"
    printf 'exec %q "$@"\n' "$2"
  } > "$INSTALLED$1"
  chmod 755 "$INSTALLED$1"
}

# Installs the pages of the program that is its argument. Without a packaging file, a pass adds them.
install_manuals() {
  local page
  [ -z "$GUESS" ] || return 0
  find "$PROJECT" -maxdepth 4 -type f \( -name "$1.[1-8]" -o -name "${1%.*}.[1-8]" \) -print0 | sort -z > "$TMP/pages"
  while IFS= read -r -d '' page; do
    if grep -qE '^\.(TH|Dt|SH)' "$page"; then place 644 "$page" "$MANDIR/man${page: -1}/$1.${page: -1}"; fi
  done < "$TMP/pages"
}

# Arguments: a link's path, and its target.
alias_for() {
  mkdir -p "$INSTALLED${1%/*}"
  ln -sfT -- "$2" "$INSTALLED$1"
}
