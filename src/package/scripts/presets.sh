# shellcheck shell=sh
# Part of a package's install scripts. It treats units as Fedora's macros do: the system's presets decide what is enabled,
# nothing is started, and what runs is restarted by an upgrade. Each function takes the units.

helper=/usr/lib/systemd/systemd-update-helper
has() { command -v "$1" > /dev/null; }
runs() { [ -d /run/systemd/system ]; }
preset_units() { if [ -x $helper ]; then $helper install-system-units "$@" || :; elif has systemctl; then systemctl --no-reload preset "$@" || :; fi; }
remove_units() {
  if [ -x $helper ]; then $helper remove-system-units "$@" || :
  elif runs; then systemctl --no-reload disable --now "$@" || :
  elif has systemctl; then systemctl --no-reload disable "$@" || :; fi
}
restart_units() { if [ -x $helper ]; then $helper mark-restart-system-units "$@" || :; elif runs; then systemctl daemon-reload || :; systemctl try-restart "$@" || :; fi; }
create_users() { if has systemd-sysusers; then systemd-sysusers "$@" || :; fi; }
create_tmpfiles() { if has systemd-tmpfiles; then systemd-tmpfiles --create "$@" || :; fi; }
