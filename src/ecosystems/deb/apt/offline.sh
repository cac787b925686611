# For jobs that change a root's packages.

# No install script may start a daemon.
forbid_daemons() {
  printf '#!/bin/sh\nexit 101\n' > /usr/sbin/policy-rc.d
  chmod 755 /usr/sbin/policy-rc.d
}

apt_get_offline() {
  apt-get -q --yes -o Dir::Etc::sourcelist=/dev/null -o Dir::Etc::sourceparts=/dev/null \
    -o Dpkg::Use-Pty=false -o Dpkg::Options::=--force-unsafe-io "$@"
}
