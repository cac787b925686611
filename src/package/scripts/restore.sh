# shellcheck shell=sh
# Part of a package's install scripts. It sets what the package's archive cannot carry. A file may be missing, because
# systems leave out documents and people delete configuration.

cd "${DPKG_ROOT:-/}" || exit 1
# Arguments: the owner, then paths. One that the administrator has given to someone stays theirs.
give() {
  owner=$1
  shift
  for path; do
    shift
    if [ -e "$path" ] || [ -L "$path" ]; then set -- "$@" "$path"; fi
  done
  [ $# = 0 ] || chown -h --from=0:0 "$owner" "$@" || exit 1
}
# Arguments: the owner, a mode with a setuid or setgid bit, and the path. The bit comes only after the owner.
give_with_mode() {
  if [ -L "$3" ] || [ ! -e "$3" ]; then return 0; fi
  { chown -h "$1" "$3" && chmod "$2" "$3"; } || exit 1
}
# Not every filesystem or container allows capabilities, and the rest of the package is still of use.
grant() {
  [ ! -e "$2" ] || setcap "$1" "$2" || printf 'warning: %s lacks the capabilities %s\n' "${2#.}" "$1" >&2
}
