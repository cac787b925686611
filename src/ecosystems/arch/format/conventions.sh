# Arch's folders, from its package guidelines, and the flags of makepkg's configuration.
# shellcheck disable=SC2034

SBINDIR=/usr/bin LIBEXECDIR=/usr/lib
distribution_flags() (
  configuration=${MAKEPKG_CONF-/etc/makepkg.conf}
  # shellcheck source=/dev/null
  for file in "$configuration" "$configuration".d/*.conf; do [[ $file = */\*.conf ]] || source "$file" || exit; done
  for name in "${FLAG_NAMES[@]}"; do echo "$name=${!name//$'\n'/ }"; done
)

take_finished() {
  local file
  for file in dist/*.pkg.tar.{xz,zst,gz}*; do install -D -m 644 -t "$NOTES/finished" "$file"; done
}
