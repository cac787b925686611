# Runs a command as the unprivileged user that every distribution has. NAME=VALUE words may come first.
as_nobody() {
  setpriv --reuid=65534 --regid=65534 --clear-groups --inh-caps=-all env HOME=/tmp/home USER=nobody LOGNAME=nobody "$@"
}
