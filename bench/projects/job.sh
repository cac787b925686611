# shellcheck shell=bash
# shellcheck disable=SC2317 # The job calls the helpers.
# Runs in a root with a project's packages. The arguments are the job, the command that tells the version, and the version.
# The status is 0, or else 64 plus 1 for a failed job and 2 for a wrong version.
job=$1 tell=$2 version=$3

# Passes when its input matches the expression.
has() {
  local said
  said=$(tr -d '\0')
  grep -aqE -- "$1" <<< "$said" || { printf 'No "%s" in: %s\n' "$1" "${said:0:2000}" >&2 && false; }
}

# Passes when the command fails, and prints all that it says.
fails() { ! "$@" 2>&1; }

await() {
  for _ in {1..200}; do
    if (: <> "/dev/tcp/127.0.0.1/$1") 2> /dev/null; then return; fi
    sleep 0.1
  done
  false
}

# talk PORT: sends its input to a port of loopback, and prints the answer.
talk() {
  await "$1"
  { cat >&3 && cat <&3; } 3<> "/dev/tcp/127.0.0.1/$1"
}

# http PORT METHOD PATH [BODY]
http() {
  local body=${4-}
  printf '%s %s HTTP/1.0\r\nHost: 127.0.0.1\r\nContent-Length: %d\r\n\r\n%s' "$2" "$3" ${#body} "$body" | talk "$1"
}

# serve PORT: serves the current folder on loopback.
serve() {
  perl -MIO::Socket::INET -e '
    $SIG{PIPE} = "IGNORE";
    my $server = IO::Socket::INET->new(LocalAddr => "127.0.0.1:$ARGV[0]", Listen => 50, ReuseAddr => 1) or die;
    while (my $client = $server->accept) {
      my ($path) = <$client> =~ m{^\w+ /(\S*)} or next;
      while (<$client>) { last if /^\r?$/ }
      my ($status, $body) = ("404 Not Found", "");
      if (-f $path && open my $file, "<", $path) { ($status, $body) = ("200 OK", join "", <$file>) }
      print $client "HTTP/1.1 $status\r\nConnection: close\r\nContent-Length: ", length $body, "\r\n\r\n$body";
    }' "$1" &
  await "$1"
}

# Runs a command on a terminal, for programs that insist on one.
terminal() { timeout 30 script -qec "stty rows 24 cols 100; $1" /dev/null; }

# Passes when a Qt program starts without a display, finds its plugins and modules, and goes on running.
stays() {
  local status=0
  QT_QPA_PLATFORM=offscreen QT_QUICK_BACKEND=software timeout 4 "$@" &> said || status=$?
  cat said
  [ "$status" = 124 ] && ! grep -E 'not installed|not loaded|failed to load' said
}

export -f has fails await talk http serve terminal stays
HOME=$(mktemp -d)
export HOME TERM=xterm LANG=C.UTF-8 PATH=$PATH:/usr/games
cd "$HOME" || exit

faults=0
timeout -k 5 120 bash -e -o pipefail -O inherit_errexit -c "trap 'echo \"The job failed at: \$BASH_COMMAND\" >&2' ERR; $job" < /dev/null || faults=1
if [ -n "$tell" ]; then
  timeout -k 5 30 bash -c "$tell" < /dev/null 2>&1 | has "(^|[^0-9.])${version//./\\.}(\$|[^0-9.]|\\.(\$|[^0-9]))" || faults=$((faults + 2))
fi
exit $((faults > 0 ? 64 + faults : 0))
