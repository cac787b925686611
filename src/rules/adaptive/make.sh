# Builds and installs with a handwritten makefile, whichever conventions it ignores. makefiles.sh comes before it.

# A folder that is spelled out in a recipe, or compiled into a program, can be changed only here.
leave_usr_local() {
  local file changed=()
  find . -type f \( -iname 'makefile*' -o -name 'GNUmakefile*' -o -name '*.mk' -o -name '*.mak' \) -size -2048k -print0 | sort -z > /tmp/list
  while IFS= read -r -d '' file; do
    LC_ALL=C grep -aqE '^[^#]*/usr/local\b' "$file" || continue
    touch -r "$file" /tmp/time
    LC_ALL=C sed -i -E 's,(-[IL] ?/usr)/local\b,\1/./local,g; s,/usr/local/(etc|var)\b,/\1,g; s,/usr/local/man\b,/usr/share/man,g; s,/usr/local\b,/usr,g' "$file"
    touch -r /tmp/time "$file"
    changed+=("${file#./}")
  done < /tmp/list
  [ ${#changed[@]} = 0 ] || echo "mplayer: /usr takes the place of /usr/local in ${changed[*]}"
}

# What an install target does to the running system is for the package's scripts to do.
disarm_install() {
  local name
  mkdir -p /tmp/disarmed
  printf '#!/bin/sh\nexec "$@"\n' > /tmp/disarmed/sudo
  for name in systemctl mandb udevadm update-desktop-database update-mime-database gtk-update-icon-cache; do
    echo '#!/bin/sh' > /tmp/disarmed/$name
  done
  chmod +x /tmp/disarmed/*
  PATH=$PATH:/tmp/disarmed
}

# A file's change time says nothing here: the store may give a layer's file another link at any moment.
# The builder of a source package cannot write there.
system_files() {
  [ -w /usr ] || return 0
  mkdir -p /opt /srv /root
  find /usr /etc /opt /srv /root -xdev ! -type d -printf '%s %T@ %p\0' | LC_ALL=C sort -z
}

# Takes in what has been installed without DESTDIR since /tmp/system was listed.
adopt_strays() {
  local path to taken=()
  system_files | LC_ALL=C comm -z -13 /tmp/system - | cut -z -d ' ' -f 3- | sort -z > /tmp/list
  while IFS= read -r -d '' path; do
    case $path in
      /etc/ld.so.cache | /etc/shells | /etc/hosts | /etc/resolv.conf | /etc/passwd* | /etc/group* | /etc/*shadow* | /etc/.pwd.lock | /etc/sub[ug]id* | */__pycache__/*) continue ;;
      /root/.local/* | /root/bin/*) to=${path#/root/} && to=/usr/${to#.local/} ;;
      /root/*) continue ;;
      *) to=$path ;;
    esac
    if [ -e "$INSTALLED$to" ] || [ -L "$INSTALLED$to" ]; then rm -f "$path"; continue; fi
    mkdir -p "$INSTALLED${to%/*}"
    cp -a "$path" "$INSTALLED$to"
    taken+=("$path")
  done < /tmp/list
  [ ${#taken[@]} = 0 ] && return
  warn "the makefile installs without DESTDIR, so the package gets what it wrote to the system: ${taken[*]:0:8}${taken[8]:+ and more}"
  printf '%s\0' "${taken[@]}" | xargs -0 rm -f
}

# For a makefile without an install target: the programs and libraries that it made, and their manual pages.
install_products() {
  local path name taken=()
  find . ! -type d -executable -print0 | sort -z | comm -z -23 - /build/.sources > /tmp/list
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
  done < /tmp/list
  if [ ${#taken[@]} != 0 ]; then warn "the makefile has no install target, so the package gets what it built: ${taken[*]}"
  elif [ -s "$FILES/scripts" ]; then
    warn "the makefile has no install target and builds no program, so the package gets the project's scripts"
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

make_anyhow() {
  local usual=("$BINDIR" "$SBINDIR" "$LIBDIR" "$INCLUDEDIR" "$MANDIR"/man{1,3,5,6,7,8} /usr/{lib,games} /bin /etc)
  system_files > /tmp/system
  mkdir -p /build
  [ -e /build/.sources ] || find . ! -type d -print0 | sort -z > /build/.sources
  leave_usr_local
  disarm_install
  read_makefiles
  flags_for_makefiles
  folders_for_makefiles
  # One that works the folder of libraries out for itself knows only its authors' systems.
  # shellcheck disable=SC2016
  if in_makefiles "$DESTDIR_LEAD"'\$[({]LIBDIR[)}]' && [[ $(values_of LIBDIR) = *'$(shell'* ]]; then FOLDERS+=("LIBDIR=$LIBDIR"); fi
  FOLDERS+=("${OPTIONS[@]}")
  echo "mplayer: make ${FOLDERS[*]}"
  make_all "${FOLDERS[@]}"
  if [[ $(LC_ALL=C make -rn install "${FOLDERS[@]}" 2>&1) = *"No rule to make target "?"install'."* ]]; then
    install_products
    return
  fi
  # Many recipes take these folders for granted.
  [ ! -w /usr ] || mkdir -p "${usual[@]}"
  mkdir -p "${usual[@]/#/$INSTALLED}"
  # Without root, one that ignores DESTDIR can only be given other folders.
  make install "${FOLDERS[@]}" DESTDIR="$INSTALLED" ||
    { [ ! -w /usr ] && make install "${FOLDERS[@]/=\//=$INSTALLED/}" DESTDIR=; } || exit
  rmdir -p --ignore-fail-on-non-empty "${usual[@]/#/$INSTALLED}" 2> /dev/null || :
  mkdir -p "$INSTALLED"
  adopt_strays
}
