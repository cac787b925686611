// A real systemd under Fedora's and Enterprise Linux's names, with the behaviour of their scriptlets, triggers and macros.

const HELPER = '/usr/lib/systemd/systemd-update-helper';

// A unit is only marked for its restart, which a trigger carries out when the transaction ends.
const HELPER_TEXT = `#!/bin/bash -e
verb=$1; shift
booted() { [ -d /run/systemd/system ]; }
case $verb in
  install-system-units) systemctl --no-reload preset "$@" ;;
  remove-system-units) systemctl --no-reload disable $(! booted || echo --now) "$@" ;;
  mark-restart-system-units) ! booted || for unit; do systemctl set-property "$unit" Markers=+needs-restart; done ;;
  system-reload) ! booted || systemctl daemon-reload ;;
  system-restart) ! booted || systemctl reload-or-restart --marked ;;
  *) echo "Unknown verb '$verb'"; exit 3 ;;
esac
`;

const calling = (count, verb) => `if [ $1 ${count} ] && [ -x ${HELPER} ]; then ${HELPER} ${verb} %{?*} || :; fi`;

const MACROS = `
%_unitdir /usr/lib/systemd/system
%_presetdir /usr/lib/systemd/system-preset
%_sysusersdir /usr/lib/sysusers.d
%_tmpfilesdir /usr/lib/tmpfiles.d
%systemd_post() ${calling('-eq 1', 'install-system-units')}
%systemd_preun() ${calling('-eq 0', 'remove-system-units')}
%systemd_postun() %{nil}
%systemd_postun_with_restart() ${calling('-ge 1', 'mark-restart-system-units')}
`;

const UNITS = '/usr/lib/systemd/system /etc/systemd/system';

/** `guard` comes before the commands that create accounts and folders. */
const scripts = (guard) => [
  '%post -n systemd',
  `chmod +x ${HELPER}`,
  'systemd-machine-id-setup; systemd-sysusers; systemd-tmpfiles --create; systemctl preset-all; :',
  ...[
    ['in', 900900, UNITS, `${HELPER} system-reload; ${HELPER} system-restart`],
    ['postun', 1000100, UNITS, `${HELPER} system-reload`],
    ['postun', 10000, UNITS, `${HELPER} system-restart`],
    ['in', 1000700, '/usr/lib/sysusers.d', `${guard}systemd-sysusers`],
    ['in', 1000600, '/usr/lib/tmpfiles.d', `${guard}systemd-tmpfiles --create`],
  ].map(([when, rank, paths, text]) => `%transfiletrigger${when} -n systemd -P ${rank} -- ${paths}\n${text} || :`),
];

export const systemdPackages = (guard = '') => [
  {
    name: 'systemd',
    debs: ['systemd'],
    provides: ['systemd-units', '/bin/systemctl'],
    requires: ['bash', 'coreutils'],
    files: { [HELPER]: HELPER_TEXT, '/usr/lib/systemd/system-preset/99-default-disable.preset': 'disable *\n' },
    scripts: scripts(guard),
  },
  // Nothing here needs a bus.
  { name: 'dbus' },
  { name: 'systemd-rpm-macros', files: { '/usr/lib/rpm/macros.d/macros.systemd': MACROS } },
];
