/** What mplayer needs of the machine that it runs on. */
import { MplayerError } from '../store/error.ts';
import { homedir } from 'node:os';
import { readTextIfPresent, stat } from '../store/files.ts';
import { TOOL_ENV } from '../store/tool.ts';

export function findProgram(name: string): string | undefined {
  const paths = TOOL_ENV.PATH.split(':').map((folder) => `${folder}/${name}`);
  return paths.find((path) => stat(path)?.isFile());
}

/** With the Debian package that has each. */
export const SANDBOX_PROGRAMS = {
  'systemd-nspawn': 'systemd-container',
  unshare: 'util-linux',
  nsenter: 'util-linux',
  mount: 'mount',
};

export function requirePrograms(needed: Record<string, string>): void {
  const missing = Object.entries(needed).filter(([program]) => !findProgram(program));
  if (missing.length === 0) return;
  throw new MplayerError('missing-tool', `Not installed: ${missing.map(([program]) => program).join(', ')}`, {
    hint: `Install ${[...new Set(missing.map(([, name]) => name))].join(' and ')}. \`mplayer doctor\` checks the rest.`,
  });
}

export function requireRoot(): void {
  if (process.geteuid!() === 0) return;
  throw new MplayerError('not-root', 'mplayer must run as root, because it mounts layers and starts containers', {
    hint: 'Run it with sudo.',
  });
}

/** The fields of the host's os-release that have a value. */
export function osRelease(): Record<string, string | undefined> {
  const text = readTextIfPresent('/etc/os-release') ?? readTextIfPresent('/usr/lib/os-release') ?? '';
  return Object.fromEntries([...text.matchAll(/^(\w+)=["']?([^"'\n]+)/gm)].map(([, name, value]) => [name!, value]));
}

/** Under sudo, the user is the one who called it. */
export function usersHome(): string {
  const { SUDO_USER } = process.env;
  const accounts = (SUDO_USER && readTextIfPresent('/etc/passwd')?.split('\n')) || [];
  return accounts.map((line) => line.split(':')).find(([user]) => user === SUDO_USER)?.[5] ?? homedir();
}
