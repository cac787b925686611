/** Root's containers. */
import { randomBytes } from 'node:crypto';
import { HOST_NAME } from '../job.ts';
import { tmpfsAt, type Bind } from '../mount.ts';
import { PRIVATE_IDS } from '../users/private.ts';
import { MORE_CAPABILITIES, type Container, type Runtime } from './runtime.ts';

function bindOption({ host, guest, writable }: Bind): string {
  const escape = (path: string): string => path.replace(/[\\:]/g, '\\$&');
  return `--bind${writable ? '' : '-ro'}=${escape(host)}:${escape(guest)}`;
}

function command({ root, network, privileged, binds, shell, privateUsers }: Container, words: string[]): string[] {
  // The root's own init then runs in place of a command.
  const boots = shell?.options.some((option) => option === '-b' || option === '--boot');
  return [
    'systemd-nspawn',
    '--quiet',
    `--directory=${root}`,
    // These two let it run where systemd is not the init.
    '--register=no',
    '--keep-unit',
    '--settings=no',
    `--machine=mplayer-${randomBytes(6).toString('hex')}`,
    `--hostname=${HOST_NAME}`,
    `--console=${shell?.terminal ? 'interactive' : 'pipe'}`,
    // Each of these would copy something of the host's into the root.
    '--timezone=off',
    `--resolv-conf=${shell && network ? 'replace-host' : 'off'}`,
    '--link-journal=no',
    '--tmpfs=/run/lock:mode=1777',
    ...(boots ? [] : ['--as-pid2']),
    ...(network ? [] : ['--private-network']),
    ...(privileged ? [] : [`--drop-capability=${MORE_CAPABILITIES.join(',')}`]),
    // Its own ways to shift owners fail on an overlay, or copy the whole root.
    ...(privateUsers
      ? [`--private-users=${PRIVATE_IDS.first}:${PRIVATE_IDS.count}`, '--private-users-ownership=off']
      : []),
    ...binds.map(bindOption),
    ...(shell?.options ?? []),
    '--',
    ...(boots ? [] : words),
  ];
}

export const nspawn: Runtime = {
  name: 'systemd-nspawn',
  programs: { 'systemd-nspawn': 'systemd-container' },
  hint: 'systemd-nspawn 245 or later is needed, with a writable /sys/fs/cgroup: in a container, a privileged one.',
  // It keeps its state there, and wants a tmpfs.
  mounts: [tmpfsAt('/run/systemd/nspawn')],
  env: {
    // Its own /tmp is limited to a tenth of the memory.
    SYSTEMD_NSPAWN_TMPFS_TMP: '0',
    SYSTEMD_NSPAWN_LOCK: '0',
  },
  command,
};
