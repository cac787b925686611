# Runs each probe of FILES, which is a line of words that stay text. For probe N it leaves N.status and N.said in RESULT.
# A program that refuses --version gets --help too, as probe N.again. Argument: how many seconds a program has.

export TERM=dumb PYTHONUNBUFFERED=1
seconds=$1

attempt() {
  local name=$1 status=0
  shift
  [ -z "${TRACES-}" ] || set -- strace -f -qq -e trace=file -o "$RESULT/$name.trace" "$@"
  cd "$(mktemp -d)"
  # A file of its own would grow without end for a program such as yes.
  "$@" < /dev/null 2>&1 | { timeout "$limit" head -c 1M > "$RESULT/$name.said" || :; } || status=$?
  echo $status > "$RESULT/$name.status"
  return $status
}

start() {
  limit=$((seconds + 2))
  attempt "$1" timeout -k 1 "$seconds" "$2" --version || case $? in
    124 | 137 | 141) ;;
    *) attempt "$1.again" timeout -k 1 "$seconds" "$2" --help || : ;;
  esac
}

load() { limit=$((20 * seconds)); attempt "$1" timeout -k 1 "$limit" "${@:2}" || :; }

seek() { limit=$((20 * seconds)); attempt "$1" ls -L -- "$2" || :; }

# The user's commands run one after the other, when all else has ended.
# shellcheck disable=SC2016 # The inner shell expands them.
own() { wait; limit=0; attempt "$1" sh -c 'sh -c "$1" > "$2" 2>&1; status=$?; cat "$2"; exit $status' sh "$2" "/tmp/said.$1" || :; }

running=0
aside() {
  ("$@") 2> /dev/null &
  [ $((++running % 8)) != 0 ] || wait
}

# shellcheck source=/dev/null
source "$FILES/probes"
wait
