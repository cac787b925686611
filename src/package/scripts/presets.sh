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
# After an upgrade, a unit that the new version lacks would go on running. systemctl disables no unit without a file.
retire_units() {
  for unit; do
    if [ -e "/usr/lib/systemd/system/$unit" ] || [ -e "/etc/systemd/system/$unit" ]; then continue; fi
    if runs; then systemctl stop "$unit" || :; fi
    rm -f /etc/systemd/system/*.wants/"$unit" /etc/systemd/system/*.requires/"$unit"
  done
}
create_users() { if has systemd-sysusers; then systemd-sysusers "$@" || :; fi; }
create_tmpfiles() { if has systemd-tmpfiles; then systemd-tmpfiles --create "$@" || :; fi; }
