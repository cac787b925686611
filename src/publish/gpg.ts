/** Runs the host's gpg on a keyring. Data goes through pipes, because the keyring's owner may not see the store. */
import fs from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { isatty } from 'node:tty';
import { execa } from 'execa';
import type { Namespace } from '../../layers/sandbox/namespace.ts';
import { stat } from '../../store/files.ts';
import { asUser } from '../../store/ids.ts';
import { TOOL_ENV } from '../../store/tool.ts';
import { usersHome } from '../host.ts';

export interface Keyring {
  /** Without one, it is the account's own. */
  folder?: string;
  /** For the user who called sudo. */
  account?: { uid: number; gid: number; home: string };
  /** It exists only there, and has no agent of the user's that could ask for a passphrase. */
  temporary?: Namespace;
}

export type Answer = { output: Buffer; complaint?: undefined } | { complaint: string };

/** The keyrings in which a key's id is looked for, in order. */
export function keyrings(): Keyring[] {
  const { GNUPGHOME, SUDO_UID, SUDO_GID = SUDO_UID } = process.env;
  const folder = GNUPGHOME && resolve(GNUPGHOME);
  const [uid, gid] = [Number(SUDO_UID), Number(SUDO_GID)];
  const account = uid > 0 && gid >= 0 ? { uid, gid, home: usersHome() } : undefined;
  if (folder) return [{ folder, account: stat(folder)?.uid === uid ? account : undefined }];
  if (!account) return [{}];
  return [...(stat('/root/.gnupg') ? [{ folder: '/root/.gnupg' }] : []), { account }];
}

/** What an agent needs in order to ask the user for a passphrase. */
function placeToAsk(): NodeJS.ProcessEnv {
  const names = ['GPG_TTY', 'TERM', 'DISPLAY', 'WAYLAND_DISPLAY', 'XAUTHORITY', 'DBUS_SESSION_BUS_ADDRESS'];
  const terminal = [0, 2].find(isatty);
  return {
    ...(terminal === undefined ? {} : { GPG_TTY: fs.readlinkSync(`/proc/self/fd/${terminal}`) }),
    ...Object.fromEntries(names.flatMap((name) => (process.env[name] ? [[name, process.env[name]]] : []))),
  };
}

export async function gpg(keyring: Keyring, args: string[], input?: Buffer | { file: string }): Promise<Answer> {
  const { folder, account, temporary } = keyring;
  const passphrase = process.env.MPLAYER_SIGN_PASSPHRASE;
  const given = temporary || passphrase !== undefined ? ['--pinentry-mode=loopback', '--passphrase-fd=3'] : [];
  const start = temporary ? ['nsenter', ...temporary.enter([])] : asUser();
  const [program, ...words] = [...start, 'gpg', '--batch', '--quiet', ...(folder ? ['--homedir', folder] : [])];
  const result = await execa(program!, [...words, ...given, ...args], {
    stdio: [input ?? 'ignore', 'pipe', 'pipe', given.length > 0 ? Buffer.from(`${passphrase ?? ''}\n`) : 'ignore'],
    env: { ...TOOL_ENV, ...placeToAsk(), HOME: account?.home ?? homedir() },
    extendEnv: false,
    encoding: 'buffer',
    stripFinalNewline: false,
    reject: false,
    cwd: '/',
    uid: account?.uid,
    gid: account?.gid,
  });
  if (result.exitCode === 0) return { output: Buffer.from(result.stdout) };
  const said =
    Buffer.from(result.stderr ?? '')
      .toString()
      .trim() || result.shortMessage!;
  return { complaint: said.split(/\n|gpg: /).at(-1)! };
}
