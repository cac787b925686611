# Runs a command as the unprivileged user that every distribution has. NAME=VALUE words may come first.
# Old util-linux has no setpriv, or one that refuses "all" when the kernel knows more capabilities than it does.
# A build's own command has `noting` set to the function of rules/noted.sh.
as_nobody() {
  local become=(setpriv --reuid=65534 --regid=65534 --clear-groups --inh-caps=-all)
  "${become[@]}" true 2> /dev/null || become=(chroot --userspec=65534:65534 --groups=65534 --skip-chdir /)
  ${noting:+"$noting"} "${become[@]}" env HOME=/tmp/home USER=nobody LOGNAME=nobody "$@"
}
