# Defines how a project's own script runs. It gets the folders as variables that are not exported, because a makefile's
# `LIBDIR ?= $(PREFIX)/lib` must still follow a PREFIX that the script gives it.

# The defaults that a script has for a variable, as in ${LIBDIR:-/usr/lib}.
defaults_in() { LC_ALL=C sed -nE "s/.*\\\$\\{$2:?[-=]\"?([^}\"]+)\"?\\}.*/\\1/p" "$1"; }

# What the script calls gets /usr in place of /usr/local, unless the script counts on a folder that this would change.
export_prefix() {
  local name
  if LC_ALL=C sed -E -e '/^[[:space:]]*#/d' -e 's/\$\{\w+:?[-=][^}]*\}//g' "$1" | grep -E 'usr/(local|etc|var)\b' > /dev/null; then return; fi
  for name in PREFIX prefix; do
    if ! { defaults_in "$1" $name; values_of $name '\?'; } | grep -vE '^(/usr(/local)?/?|\$[({]PREFIX[)}])$' > /dev/null; then
      export $name=/usr
    fi
  done
  export CMAKE_INSTALL_PREFIX=/usr CONFIG_SITE="$TMP/config.site${CONFIG_SITE:+ $CONFIG_SITE}"
  # shellcheck disable=SC2016 # configure expands these.
  printf '%s\n' \
    "if test \"\$prefix\" = NONE; then prefix=/usr; test \"\$libdir\" != '\${exec_prefix}/lib' || libdir=$LIBDIR; fi" \
    'if test "$prefix" = /usr; then' \
    "  test \"\$sysconfdir\" != '\${prefix}/etc' || sysconfdir=$SYSCONFDIR" \
    "  test \"\$localstatedir\" != '\${prefix}/var' || localstatedir=$LOCALSTATEDIR" \
    "  test \"\$sharedstatedir\" != '\${prefix}/com' || sharedstatedir=$SHAREDSTATEDIR" \
    'fi' > "$TMP/config.site"
}

run_own_script() (
  read_makefiles
  tools_for_makefiles
  delete_unfinished_targets
  # Any configure of Autoconf's takes these for --host and --build.
  [ -z "${MPLAYER_CROSS-}" ] || export host_alias=$MPLAYER_CROSS build_alias=$MACHTYPE
  keep_shell_defaults "$1"
  export_prefix "$1"
  echo 'unset BASH_ENV' > "$TMP/variables"
  for name in PREFIX BINDIR SBINDIR SYSCONFDIR LOCALSTATEDIR SHAREDSTATEDIR RUNSTATEDIR LIBDIR LIBEXECDIR INCLUDEDIR DATADIR MANDIR INFODIR; do
    defaults_in "$1" $name | grep -vE '^(/usr|/etc|/var|/run|\$\{?PREFIX)\b' > /dev/null || printf '%s=%q\n' $name "${!name}"
  done >> "$TMP/variables"
  for name in "${FLAG_NAMES[@]}"; do
    if [ -n "${!name-}" ] && has_default_flags "$name"; then
      printf '%s=%q\n' "$name" "${!name}" >> "$TMP/variables"
      append_in_make "$name" "$1"
      unset "$name"
    fi
  done
  printf 'trap %q ERR\n' "printf %s \"\$BASH_COMMAND\" 2> /dev/null > $(printf %q "$TRAIL/failed") || :" >> "$TMP/variables"
  export BASH_ENV=$TMP/variables
  noted bash "./$1" "$INSTALLED"
  [ ! -e "$TRAIL/failed" ] || rm "$TRAIL/failed"
)
