# shellcheck disable=SC2153

if [ ! -e /build/build.ninja ]; then
  options=(--prefix="$PREFIX")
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
  meson setup "${options[@]}" "${OPTIONS[@]}" /build
fi
ninja -C /build -j"$JOBS"
DESTDIR=/install_root ninja -C /build install
settle_folders meson.build
