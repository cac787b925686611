# Defines how a handwritten makefile builds and installs, whichever conventions it ignores. makefiles.sh comes before it.

# A folder that is spelled out in a recipe, or compiled into a program, can be changed only here.
leave_usr_local() {
  local file changed=()
  find . -type f \( -iname 'makefile*' -o -name 'GNUmakefile*' -o -name '*.mk' -o -name '*.mak' \) -size -2048k -print0 | sort -z > "$TMP/list"
  while IFS= read -r -d '' file; do
    LC_ALL=C grep -aqE '^[^#]*/usr/local\b' "$file" || continue
    touch -r "$file" "$TMP/time"
    LC_ALL=C sed -i -E 's,(-[IL] ?/usr)/local\b,\1/./local,g; s,/usr/local/(etc|var)\b,/\1,g; s,/usr/local/man\b,/usr/share/man,g; s,/usr/local\b,/usr,g' "$file"
    touch -r "$TMP/time" "$file"
    changed+=("${file#./}")
  done < "$TMP/list"
  [ ${#changed[@]} = 0 ] || echo "mplayer: /usr takes the place of /usr/local in ${changed[*]}"
}

# What an install target does to the running system is for the package's scripts to do.
disarm_install() {
  local name
  mkdir -p "$TMP/disarmed"
  printf '#!/bin/sh\nexec "$@"\n' > "$TMP/disarmed/sudo"
  for name in systemctl mandb udevadm update-desktop-database update-mime-database gtk-update-icon-cache; do
    echo '#!/bin/sh' > "$TMP/disarmed/$name"
  done
  chmod +x "$TMP/disarmed/"*
  PATH=$PATH:$TMP/disarmed
  # Unless they are told of a package, Python's installers put /usr/local in the place of /usr.
  if grep -qsE -e '-m (installer|pip)|setup\.py.* install' GNUmakefile [Mm]akefile; then export PYTHONHASHSEED=0 "${PYTHON_ENV[@]}"; fi
}

# For a makefile without an install target: the programs and libraries that it made, and their manual pages. The argument
# says why.
install_products() {
  local path name taken=()
  find . ! -type d -executable -print0 | sort -z | comm -z -23 - "$BUILD/.sources" > "$TMP/list"
  while IFS= read -r -d '' path; do
    name=${path##*/}
    [[ ! $path =~ /(\.[^/]+|tests?|examples?|demos?|bench[a-z]*|deps|vendor|third.?party)/ && ! $name =~ (^|[-_.])tests?([-_.0-9]|$)|\.o$ ]] || continue
    cmp -s -n 4 "$path" <(printf '\177ELF') || continue
    case $name in
      lib*.so | lib*.so.*) mkdir -p "$INSTALLED$LIBDIR"; cp -a "$path" "$INSTALLED$LIBDIR" ;;
      *.so) continue ;;
      *) install -D "$path" "$INSTALLED$BINDIR/$name"; install_manuals "$name" ;;
    esac
    taken+=("${path#./}")
  done < "$TMP/list"
  if [ ${#taken[@]} != 0 ]; then warn "$1, so the package gets what it built: ${taken[*]}"
  elif [ -s "$FILES/scripts" ]; then
    warn "$1 and builds no program, so the package gets the project's scripts"
    # shellcheck source=/dev/null
    source "$FILES/scripts"
  fi
}

# Not every makefile states all that its targets depend on. Going on with one job shows whether that is the cause. What
# it then makes may rest on the failed run's leftovers, so it only calls for a new build.
make_all() {
  delete_unfinished_targets
  ! make -j"$JOBS" "$@" || return 0
  # In a source package, which has no further try. The first target of some makefiles installs, which takes root.
  if [ ! -w /usr ]; then
    make "$@" || make "$@" DESTDIR="$INSTALLED"
    return
  fi
  if [ "$JOBS" != 1 ] && make "$@"; then echo 'mplayer: make gets further with one job'; fi
  exit 2
}

# multipackager's way to keep objects that were left in the folder out of the package. Not every makefile has the target.
make_clean() { [ -n "$GUESS" ] || make clean || :; }

has_target() { [[ $(LC_ALL=C make -rn "$1" "${FOLDERS[@]}" 2>&1) != *"No rule to make target "?"$1'."* ]]; }

make_tests() {
  local target
  for target in check test tests; do
    # make has nothing to do for a folder of that name.
    if has_target $target && [[ $(LC_ALL=C make -rn $target "${FOLDERS[@]}" 2>&1) != "make: Nothing to be done for "?"$target'." ]]; then
      make $target "${FOLDERS[@]}" VERBOSE=1
      return
    fi
  done
  echo 'error: the makefile has no target check or test'
  exit 1
}

make_and_install() {
  local target targets=()
  for target in "${SWITCHES[@]}"; do [[ $target != install* ]] || targets+=("$target"); done
  local usual=("$BINDIR" "$SBINDIR" "$LIBDIR" "$INCLUDEDIR" "$MANDIR"/man{1,3,5,6,7,8} /usr/{lib,games} /bin /etc)
  if [ -n "$GUESS" ]; then
    mkdir -p "$BUILD"
    [ -e "$BUILD/.sources" ] || find . ! -type d -print0 | sort -z > "$BUILD/.sources"
    leave_usr_local
    disarm_install
  fi
  read_makefiles
  flags_for_makefiles
  folders_for_makefiles
  # One that works the folder of libraries out for itself knows only its authors' systems.
  # shellcheck disable=SC2016
  if in_makefiles "$DESTDIR_LEAD"'\$[({]LIBDIR[)}]' && [[ $(values_of LIBDIR) = *'$(shell'* ]]; then FOLDERS+=("LIBDIR=$LIBDIR"); fi
  FOLDERS+=("${OPTIONS[@]}")
  echo "mplayer: make ${FOLDERS[*]}"
  if is_look; then
    watch_compilers
    { make -kn "${FOLDERS[@]}" || :; make -kn install "${targets[@]}" "${FOLDERS[@]}" || :; } > "$BUILD/.commands"
    configured
  fi
  make_all "${FOLDERS[@]}"
  if [ -n "$GUESS" ] && ! has_target install; then
    install_products 'the makefile has no install target'
    return
  fi
  # Many recipes take these folders for granted.
  [ ! -w /usr ] || mkdir -p "${usual[@]}"
  mkdir -p "${usual[@]/#/$INSTALLED}"
  # Without root, one that ignores DESTDIR can only be given other folders.
  make install "${FOLDERS[@]}" DESTDIR="$(destination)" ||
    { [ ! -w /usr ] && make install "${FOLDERS[@]/=\//=$INSTALLED/}" DESTDIR=; } || exit
  [ ${#targets[@]} = 0 ] || make "${targets[@]}" "${FOLDERS[@]}" DESTDIR="$INSTALLED"
  rmdir -p --ignore-fail-on-non-empty "${usual[@]/#/$INSTALLED}" 2> /dev/null || :
  mkdir -p "$INSTALLED"
}
