/** What mplayer needs of the machine that it runs on. */
import { MplayerError } from '../store/error.ts';
import { homedir } from 'node:os';
import { readTextIfPresent } from '../store/files.ts';
import { findProgram } from '../store/tool.ts';

export function requirePrograms(needed: Record<string, string>): void {
  const missing = Object.entries(needed).filter(([program]) => !findProgram(program));
  if (missing.length === 0) return;
  throw new MplayerError('missing-tool', `Not installed: ${missing.map(([program]) => program).join(', ')}`, {
    hint: `Install ${[...new Set(missing.map(([, name]) => name))].join(' and ')}. \`mplayer doctor\` checks the rest.`,
  });
}

/** The fields of the host's os-release that have a value. */
export function osRelease(): Record<string, string | undefined> {
  const text = readTextIfPresent('/etc/os-release') ?? readTextIfPresent('/usr/lib/os-release') ?? '';
  return Object.fromEntries([...text.matchAll(/^(\w+)=["']?([^"'\n]+)/gm)].map(([, name, value]) => [name!, value]));
}

/** Under sudo, the user is the one who called it. */
export function usersHome(): string {
  const { SUDO_USER, SUDO_UID } = process.env;
  const accounts = ((SUDO_USER ?? SUDO_UID) && readTextIfPresent('/etc/passwd')?.split('\n')) || [];
  return (
    accounts
      .map((line) => line.split(':'))
      .find(([user, , id]) => (SUDO_USER ? user === SUDO_USER : id && id === SUDO_UID))?.[5] ?? homedir()
  );
}
