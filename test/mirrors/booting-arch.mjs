// Arch's stand-in with a systemd that boots, and with the behaviour of its install script and its hooks.

import { OVERRIDES, REPACKED } from './arch-packages.mjs';
import { make as makeArch } from './arch.mjs';

const BOOTED = 'systemd-detect-virt --chroot || ! systemd-notify --booted ||';

/** They run after the whole transaction, and so after every install script. */
const HOOKS = [
  ['20-systemd-sysusers', 'Install Upgrade', 'sysusers.d/*.conf', 'systemd-sysusers'],
  [
    '30-systemd-daemon-reload-system',
    'Install Upgrade Remove',
    'systemd/system/*',
    `${BOOTED} systemctl daemon-reload`,
  ],
  ['30-systemd-restart-marked', 'Upgrade', 'systemd/system/*', `${BOOTED} systemctl reload-or-restart --marked`],
  ['30-systemd-tmpfiles', 'Install Upgrade', 'tmpfiles.d/*.conf', 'systemd-tmpfiles --create'],
].map(
  ([name, operations, target, text]) => `
cat > usr/share/libalpm/hooks/${name}.hook << 'END'
[Trigger]
Type = Path
${operations.replace(/(\w+) ?/g, 'Operation = $1\n')}Target = usr/lib/${target}
[Action]
When = PostTransaction
Exec = /bin/sh -c '${text}'
END`,
);

OVERRIDES.systemd += `${HOOKS.join('')}
  mkdir -p usr/lib/systemd/system-preset
  echo 'disable *' > usr/lib/systemd/system-preset/99-default.preset
  echo 'post_install() { systemd-machine-id-setup; systemd-sysusers; }' > .INSTALL`;

export function make(context) {
  const packages = REPACKED.map((entry) =>
    entry.name === 'systemd' ? { ...entry, from: ['systemd', 'mount'] } : entry,
  );
  return makeArch(context, undefined, packages);
}
