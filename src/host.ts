/** What mplayer needs of the machine that it runs on. */
import { MplayerError } from '../store/error.ts';
import { homedir } from 'node:os';
import { readTextIfPresent } from '../store/files.ts';
import { findProgram } from '../store/tool.ts';
import { join } from 'node:path';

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

/** The person who runs mplayer. */
export interface User {
  home: string;
  /** XDG_CONFIG_HOME, or its default. */
  config: string;
  env: Record<string, string | undefined>;
}

export const ACCOUNTS = '/etc/passwd';

/** Of the account with this name, or else with this number. */
export function homeOf(name?: string, number?: string): string | undefined {
  const accounts = ((name ?? number) && readTextIfPresent(ACCOUNTS)?.split('\n')) || [];
  return accounts.map((line) => line.split(':')).find(([user, , id]) => (name ? user === name : id === number))?.[5];
}

/** Under sudo, the user is the one who called it. */
export const usersHome = (): string => homeOf(process.env.SUDO_USER, process.env.SUDO_UID) ?? homedir();

export function theUser(): User {
  const home = usersHome();
  return { home, config: process.env.XDG_CONFIG_HOME || join(home, '.config'), env: process.env };
}
