/** systemd-nspawn's command line. */
import { randomBytes } from 'node:crypto';
import { HOST_NAME } from './job.ts';
import { tmpfsAt, type Bind, type Mount } from './namespace.ts';

/** Of the capabilities that nspawn grants, those that a build has no use for. */
const UNNEEDED_CAPABILITIES = [
  'AUDIT_CONTROL',
  'AUDIT_WRITE',
  'DAC_READ_SEARCH',
  'IPC_OWNER',
  'LEASE',
  'LINUX_IMMUTABLE',
  'MKNOD',
  'NET_ADMIN',
  'NET_BROADCAST',
  'NET_RAW',
  'SYS_ADMIN',
  'SYS_BOOT',
  'SYS_NICE',
  'SYS_PTRACE',
  'SYS_RESOURCE',
  'SYS_TTY_CONFIG',
].map((name) => `CAP_${name}`);

/** nspawn keeps its state here, and wants a tmpfs. */
export const NSPAWN_STATE: Mount = tmpfsAt('/run/systemd/nspawn');

export const NSPAWN_ENV = {
  // Its own /tmp is limited to a tenth of the memory.
  SYSTEMD_NSPAWN_TMPFS_TMP: '0',
  SYSTEMD_NSPAWN_LOCK: '0',
};

export interface Container {
  root: string;
  network: boolean;
  privileged: boolean;
  binds: readonly Bind[];
  terminal?: boolean;
  /** More of nspawn's own options. They come last, so they win. */
  extra?: readonly string[];
}

function bindOption({ host, guest, writable }: Bind): string {
  const escape = (path: string): string => path.replace(/[\\:]/g, '\\$&');
  return `--bind${writable ? '' : '-ro'}=${escape(host)}:${escape(guest)}`;
}

/** Whether the options start the root's own init, in place of a command. */
export function boots(options: readonly string[]): boolean {
  return options.includes('-b') || options.includes('--boot');
}

export function nspawnCommand(container: Container, command: string[]): string[] {
  return [
    'systemd-nspawn',
    '--quiet',
    `--directory=${container.root}`,
    // These two let it run where systemd is not the init.
    '--register=no',
    '--keep-unit',
    '--settings=no',
    `--machine=mplayer-${randomBytes(6).toString('hex')}`,
    `--hostname=${HOST_NAME}`,
    `--console=${container.terminal ? 'interactive' : 'pipe'}`,
    // Each of these would copy something of the host's into the root.
    '--timezone=off',
    '--resolv-conf=off',
    '--link-journal=no',
    '--tmpfs=/run/lock:mode=1777',
    ...(boots(container.extra ?? []) ? [] : ['--as-pid2']),
    ...(container.network ? [] : ['--private-network']),
    ...(container.privileged ? [] : [`--drop-capability=${UNNEEDED_CAPABILITIES.join(',')}`]),
    ...container.binds.map(bindOption),
    ...(container.extra ?? []),
    '--',
    ...command,
  ];
}
