# shellcheck shell=sh
# Part of a package's maintainer scripts. It treats services as Debian's policy asks, through init-system-helpers.

has() { command -v "$1" > /dev/null; }
systemd_runs() { [ -z "${DPKG_ROOT-}" ] && [ -d /run/systemd/system ]; }
reload_units() { if systemd_runs; then systemctl --system daemon-reload || :; fi; }
# A unit that the administrator has disabled stays so.
enable_units() {
  has deb-systemd-helper || return 0
  for unit; do
    verb=update-state
    if deb-systemd-helper --quiet was-enabled "$unit"; then verb=enable; fi
    deb-systemd-helper $verb "$unit" || :
  done
}
# Arguments: start, restart or stop, then the units.
invoke_units() { if systemd_runs; then deb-systemd-invoke "$@" || :; fi; }
forget_units() { if has deb-systemd-helper; then deb-systemd-helper purge "$@" || :; fi; }
create_tmpfiles() { if has systemd-tmpfiles; then systemd-tmpfiles --create "$@" || :; fi; }
# While postrm runs for an upgrade, dpkg has the new version's control files there. A unit that it lacks would go on running.
retire_units() {
  [ -e "${0%/*}/../tmp.ci/md5sums" ] || return 0
  for unit; do
    ! sed 's,.*/systemd/system/,,' "${0%/*}/../tmp.ci/md5sums" | grep -qxF -- "$unit" || continue
    dpkg-query --listfiles "$DPKG_MAINTSCRIPT_PACKAGE" | grep -qF -- "/systemd/system/$unit" || continue
    invoke_units stop "$unit"
    forget_units "$unit"
  done
}
