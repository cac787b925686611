# A handwritten configure may refuse an option, so each is given only when the script, or its help, names it.

generated=$(LC_ALL=C grep -ac -m 1 'Generated .*[Aa]utoconf' configure) || :
if [ "$generated" = 0 ]; then keep_shell_defaults configure
else for file in configure.ac configure.in; do [ ! -f $file ] || keep_shell_defaults $file; done; fi
if [ -z "${RESUME-}" ] || [ ! -e config.status ]; then
  chmod +x configure
  cp configure /tmp/options
  if [ "$generated" = 0 ] && grep -qF '$@' configure && ! grep -qe --prefix configure; then ./configure --help >> /tmp/options 2>&1 < /dev/null || :; fi
  options=(--prefix="$PREFIX")
  for name in SYSCONFDIR LOCALSTATEDIR SHAREDSTATEDIR RUNSTATEDIR LIBDIR LIBEXECDIR SBINDIR MANDIR INFODIR; do
    if LC_ALL=C grep -aqE -e "--${name,,}(=|\\[=)" /tmp/options; then options+=("--${name,,}=${!name}"); fi
  done
  if [ -n "${MPLAYER_CROSS-}" ]; then
    for pair in "--build=$MACHTYPE" "--host=$MPLAYER_CROSS" "--cross-prefix=$MPLAYER_CROSS-"; do
      if LC_ALL=C grep -aqF -e "${pair%=*}=" /tmp/options; then options+=("$pair"); fi
    done
  fi
  options+=("${OPTIONS[@]}")
  echo "mplayer: ./configure ${options[*]}"
  ./configure "${options[@]}"
  # shellcheck disable=SC2034
  CONFIGURED=1
fi
