# Runs a command whose output depends only on the root and on the job's variables. Debian's take a fifth of a second, so
# mplayer asks them once for each root, and a build finds the answers among its files.

declare -A REMEMBERED=()
# shellcheck source=/dev/null
[ ! -e "$FILES/remembered" ] || source "$FILES/remembered"
remembered() {
  local said=${REMEMBERED[$1]-}
  # In a list or a condition, the command would run without errexit.
  if [ -z "${REMEMBERED[$1]+set}" ]; then said=$("$@"); fi
  [ ! -e "$FILES/remember" ] || printf 'REMEMBERED[%q]=%q\n' "$1" "$said" >> "$ANSWER"
  printf '%s\n' "$said"
}
