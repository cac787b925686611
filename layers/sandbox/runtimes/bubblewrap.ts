/** An ordinary user's containers. mplayer is in a user namespace already, and nspawn would need a cgroup as well. */
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { usageError } from '../../../store/error.ts';
import { lstat, readTextIfPresent, stat } from '../../../store/files.ts';
import { HOST_NAME } from '../job.ts';
import type { Namespace } from '../namespace.ts';
import { BUILD_CAPABILITIES, MORE_CAPABILITIES, type Container, type Runtime } from './runtime.ts';

/** Each holds an option and its arguments. */
type Options = string[][];

/** What nspawn mounts. */
const SYSTEM: Options = [
  ['--proc', '/proc'],
  ['--dev', '/dev'],
  ['--perms', '1777', '--tmpfs', '/dev/shm'],
  ['--mqueue', '/dev/mqueue'],
  ['--perms', '755', '--tmpfs', '/run'],
  ['--perms', '1777', '--tmpfs', '/run/lock'],
];

const LOGIN: Options = [
  ...Object.entries({ HOME: '/root', USER: 'root', LOGNAME: 'root', container: 'bubblewrap' }).map((pair) => [
    '--setenv',
    ...pair,
  ]),
  ['--unsetenv', 'LC_ALL'],
  ['--unsetenv', 'TZ'],
];

/** Whether the way to a path leads through a folder that is open to the user only by one of their groups. */
function needsGroups(path: string): boolean {
  const stats = stat(path);
  const closed = stats?.isDirectory() && stats.uid !== 0 && (stats.mode & 0o001) === 0;
  return closed || (path !== dirname(path) && needsGroups(dirname(path)));
}

function copyNameServers(root: string): void {
  if (!lstat(join(root, 'etc'))?.isDirectory()) return;
  const file = join(root, 'etc/resolv.conf');
  fs.rmSync(file, { force: true });
  fs.writeFileSync(file, readTextIfPresent('/etc/resolv.conf') ?? '', { flag: 'wx' });
}

/** A /sys without the host's network devices, which bubblewrap cannot mount. Where the kernel refuses it, the host's. */
async function sysWithoutNetwork(namespace: Namespace): Promise<string> {
  const [keeper, sys] = [join(namespace.folder, 'network'), join(namespace.folder, 'sys')];
  fs.writeFileSync(keeper, '');
  fs.mkdirSync(sys);
  const mount = [
    'unshare',
    `--net=${keeper}`,
    'mount',
    '-n',
    '-t',
    'sysfs',
    '-o',
    'ro,nosuid,nodev,noexec',
    'sysfs',
    sys,
  ];
  return (await namespace.spawn(mount, { stdio: 'ignore' })).failed ? '/sys' : sys;
}

async function command(container: Container, words: string[], namespace: Namespace): Promise<string[]> {
  const { root, network, privileged, binds, shell } = container;
  if (shell?.options.length)
    throw usageError('--nspawn needs root, because only root uses systemd-nspawn', 'Leave it out, or use sudo.');
  if (shell && network) copyNameServers(namespace.reach(root));
  const capabilities = [...BUILD_CAPABILITIES, ...(privileged ? MORE_CAPABILITIES : [])];
  const options: Options = [
    ['--unshare-pid', '--unshare-ipc', '--unshare-uts', '--unshare-cgroup-try', '--hostname', HOST_NAME],
    // Its first process would otherwise wait for every daemon that the command has left.
    ['--die-with-parent'],
    network ? [] : ['--unshare-net'],
    ['--cap-drop', 'ALL', ...capabilities.flatMap((name) => ['--cap-add', name])],
    ['--bind', root, '/'],
    ...SYSTEM,
    ['--ro-bind-try', network ? '/sys' : await sysWithoutNetwork(namespace), '/sys'],
    // The folders that it makes above a bind are root's alone, unless they are there before.
    ...binds.map(({ guest }) => ['--dir', dirname(guest)]),
    ...binds.map(({ host, guest, writable }) => [writable ? '--bind' : '--ro-bind', host, guest]),
    ['--chdir', '/'],
    ...(shell ? LOGIN : []),
  ];
  // The user's other groups have no number inside, and root's containers have none of them.
  const keepsGroups = [root, ...binds.map(({ host }) => host)].some(needsGroups);
  return [...(keepsGroups ? [] : ['setpriv', '--clear-groups']), 'bwrap', ...options.flat(), '--', ...words];
}

export const bubblewrap: Runtime = {
  name: 'bubblewrap',
  programs: { bwrap: 'bubblewrap', newuidmap: 'uidmap', newgidmap: 'uidmap', setpriv: 'util-linux' },
  hint: 'bubblewrap 0.5 or later is needed, and a /proc with nothing mounted over it: in a container, a privileged one.',
  mounts: [],
  env: {},
  command,
};
