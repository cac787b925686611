# Many projects install into PREFIX/etc, PREFIX/var or PREFIX/man, which is right for any prefix but /usr.

INSTALLED=/install_root

# Moves an installed folder to the system's, unless an installed file or link names the old place.
move_installed() {
  local from=$INSTALLED$1 to=$INSTALLED$2 user
  if [ ! -d "$from" ] || [ -L "$from" ] || [ -L "$to" ]; then return; fi
  user=$(LC_ALL=C grep -rlE "/usr/+${1#/usr/}\\b" "$INSTALLED" | sort | sed -n 1p) || :
  [ -n "$user" ] || user=$(find "$INSTALLED" -lname "*usr/${1#/usr/}*" -o -lname "*../${1#/usr/}/*" -o -path "$from/*" -lname '../*' | sort | sed -n 1p)
  if [ -n "$user" ]; then
    warn "the package has $1, which belongs in $2. It stays, because ${user#"$INSTALLED"} refers to it"
  elif [ -n "$(find "$from" ! -type d -printf "$to/%P\\0" | xargs -0r ls -d 2> /dev/null)" ]; then
    warn "the package has $1, which belongs in $2. It stays, because that has files of the same names"
  else
    mkdir -p "$to"
    cp -al "$from/." "$to"
    rm -r "$from"
    warn "moved what the build installed in $1 to $2"
  fi
}

# Arguments: the project's files that could ask for such a folder by its name.
settle_folders() {
  local pair
  for pair in "/usr/etc $SYSCONFDIR" "/usr/var $LOCALSTATEDIR" "/usr/man $MANDIR"; do
    [ ! -d "$INSTALLED${pair% *}" ] || grep -qsE "^[^#]*${pair% *}\\b" "$@" /dev/null || move_installed "${pair% *}" "${pair#* }"
  done
  if [ -d "$INSTALLED/usr/local" ] && [ -n "$(find "$INSTALLED/usr/local" ! -type d -print -quit)" ]; then
    warn "the package has files in /usr/local, which distributions leave to the administrator. The project's own files choose that folder"
  fi
}

# A Python project that finds its packages by itself often installs these too. Every such project would claim the name.
drop_generic_modules() {
  local folder
  for folder in "$INSTALLED"/usr/lib*/python3*/*-packages/{test,tests,doc,docs,example,examples}; do
    [ -d "$folder" ] || continue
    [ -n "$(find "${folder%/*}" -mindepth 1 -maxdepth 1 ! -name "${folder##*/}" ! -name '*-info' -print -quit)" ] || continue
    rm -r "$folder"
    warn "left out ${folder#"$INSTALLED"}, whose name any other Python project may have too"
  done
}
