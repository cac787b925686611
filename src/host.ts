/** What mplayer needs of the machine that it runs on. */
import { MplayerError } from '../store/error.ts';
import { readTextIfPresent, stat } from '../store/files.ts';
import { TOOL_ENV } from '../store/tool.ts';

export function findProgram(name: string): string | undefined {
  const paths = TOOL_ENV.PATH.split(':').map((folder) => `${folder}/${name}`);
  return paths.find((path) => stat(path)?.isFile());
}

/** The programs that builds run, with the Debian package that has each. */
export function neededPrograms(): Record<string, string> {
  const usesApt = findProgram('apt-get') && (findProgram('mmdebstrap') || !findProgram('debootstrap'));
  const bootstrap: Record<string, string> = usesApt ? { mmdebstrap: 'mmdebstrap' } : { debootstrap: 'debootstrap' };
  return {
    'systemd-nspawn': 'systemd-container',
    unshare: 'util-linux',
    nsenter: 'util-linux',
    mount: 'mount',
    ...bootstrap,
  };
}

export function requirePrograms(): void {
  const missing = Object.entries(neededPrograms()).filter(([program]) => !findProgram(program));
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
