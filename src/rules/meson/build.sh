# shellcheck disable=SC2153

describe_target() {
  local cpu=${MPLAYER_CROSS%%-*} family endian=little
  case $cpu in i686) family=x86 ;; powerpc64le) family=ppc64 ;; mips*) family=${cpu%el} ;; *) family=$cpu ;; esac
  [ "$cpu" != s390x ] || endian=big
  echo '[binaries]'
  printf "%s = '%s'\n" c "$CC" cpp "$CXX" ar "$AR" strip "$STRIP" objcopy "$OBJCOPY" ${PKG_CONFIG:+pkgconfig "$PKG_CONFIG" pkg-config "$PKG_CONFIG"}
  printf '%s\n' '[properties]' 'needs_exe_wrapper = true' '[host_machine]'
  printf "%s = '%s'\n" system linux cpu_family "$family" cpu "$cpu" endian $endian
}

# A wrap whose source is not there would fail the build with a word of downloads, and hide what the distribution has.
drop_hollow_wraps() {
  local wrap folder archive
  for wrap in subprojects/*.wrap; do
    [ -f "$wrap" ] || continue
    folder=$(sed -nE 's/^directory *= *([^[:space:]]+).*/\1/p' "$wrap")
    archive=$(sed -nE 's/^source_filename *= *([^[:space:]]+).*/\1/p' "$wrap")
    [[ -e subprojects/${folder:-$(basename "$wrap" .wrap)} || -f subprojects/packagecache/$archive || -f subprojects/packagefiles/$archive ]] ||
      grep -q '^\[wrap-redirect' "$wrap" || sed -i '/^\[provide\]/,$d' "$wrap"
  done
}

# meson has several ways to find a thing, and no setting that closes them all.
rename_hidden() {
  local pair name table
  edit() { find . -name meson.build -type f -exec sed -i -zE "$1" {} +; }
  # For a name that is in a variable.
  table=$(hidden pkgconfig | sed "s/.*/'&': 'without-&'/" | paste -sd ,)
  [ -z "$table" ] || edit "s|(\\bdependency\\s*\\(\\s*)(\\w+(\\[\\w+\\])?)(\\s*[,)])|\\1{$table}.get(\\2, \\2)\\4|g"
  for pair in pkgconfig:dependency command:find_program library:find_library header:_header; do
    for name in $(hidden "${pair%:*}" | sed 's/[.+]/[&]/g'); do
      edit "s,(${pair#*:}\\s*\\(\\s*')($name'),\\1without-\\2,g"
    done
  done
}

if [ ! -e "$BUILD/build.ninja" ]; then
  options=(--prefix="$PREFIX" ${GUESS:+--wrap-mode=nodownload -Dwerror=false})
  [ -z "$GUESS" ] || drop_hollow_wraps
  for name in SYSCONFDIR LOCALSTATEDIR SHAREDSTATEDIR LIBDIR LIBEXECDIR SBINDIR; do options+=("--${name,,}=${!name#"$PREFIX"/}"); done
  # `plain` leaves optimisation to the flags. A project that chooses its own keeps that.
  if [ -n "${TUNED-}" ] && ! grep -qE "'(buildtype|optimization|debug)('? *:|=)" meson.build; then options+=(--buildtype=plain); fi
  # The environment would take the place of the project's default arguments.
  for pair in c_args:CFLAGS cpp_args:CXXFLAGS 'c(pp)?_args:CPPFLAGS' 'c(pp)?_link_args:LDFLAGS'; do
    name=${pair#*:}
    if [ -n "${!name-}" ] && grep -qE "'${pair%:*}('? *:|=)" meson.build; then
      unset "$name"
      warn "meson.build has its own default for $name, so it does not get the distribution's"
    fi
  done
  if [ -n "${MPLAYER_CROSS-}" ]; then
    mkdir -p "$BUILD"; describe_target > "$BUILD/mplayer-cross.ini"
    options+=(--cross-file "$BUILD/mplayer-cross.ini")
  fi
  [ -z "${MPLAYER_WITHOUT-}" ] || rename_hidden
  meson setup "${options[@]}" "${SWITCHES[@]}" "${OPTIONS[@]}" "$BUILD"
fi
configured
ninja -C "$BUILD" -j"$JOBS"
DESTDIR=$INSTALLED ninja -C "$BUILD" install
