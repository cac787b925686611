/** Signs with the host's gpg, so that a secret key enters no container, layer or log. */
import fs from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { isatty } from 'node:tty';
import { execa } from 'execa';
import pLimit from 'p-limit';
import { Namespace } from '../../layers/sandbox/namespace.ts';
import { digestOf, type Digest } from '../../store/digest.ts';
import { MplayerError } from '../../store/error.ts';
import { stat } from '../../store/files.ts';
import { asUser, needIds } from '../../store/ids.ts';
import { TOOL_ENV, findProgram } from '../../store/tool.ts';
import type { Sign } from '../contracts/handover.ts';
import { usersHome } from '../host.ts';

interface Keyring {
  /** Without one, it is the account's own. */
  folder?: string;
  /** For the user who called sudo. */
  account?: { uid: number; gid: number; home: string };
  /** It exists only there, and has no agent of the user's that could ask for a passphrase. */
  temporary?: Namespace;
}

type Answer = { output: Buffer; complaint?: undefined } | { complaint: string };

/** The keyrings in which a key's id is looked for, in order. */
function keyrings(): Keyring[] {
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

/** Data goes through pipes, because the keyring's owner may not see the store. */
async function gpg(keyring: Keyring, args: string[], input?: Buffer | { file: string }): Promise<Answer> {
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

export interface Signer {
  fingerprint: string;
  /** When it can no longer sign, in milliseconds. */
  expires: number;
  /** In ASCII armour. */
  publicKey: string;
  /** Of the file that holds the secret key, where one was named. */
  content?: Digest;
  sign: Sign;
  /** Whether a file of public keys has this one, with whatever subkeys and dates. */
  isIn(keys: string): Promise<boolean>;
}

/** A user's gpg.conf may ask for armour or for text mode. */
const FORMS = {
  clear: ['--clearsign'],
  armor: ['--detach-sign', '--armor', '--no-textmode'],
  binary: ['--detach-sign', '--no-armor', '--no-textmode'],
};

function badKey(key: string, why: string): MplayerError {
  return new MplayerError('bad-sign-key', `Cannot sign with ${key}: ${why}`, {
    hint:
      'Give --sign-key the id of a key that `gpg -K` lists, or a file from `gpg --export-secret-keys`. ' +
      'Where no agent can ask for its passphrase, that goes in MPLAYER_SIGN_PASSPHRASE.',
    usage: true,
  });
}

function outputOf(key: string, answer: Answer): Buffer {
  if (answer.complaint !== undefined) throw badKey(key, answer.complaint);
  return answer.output;
}

interface SecretKey {
  fingerprint: string;
  expires: number;
}

/** From gpg's listing with colons. A key signs for as long as it lasts itself, and has a part that may sign. */
export function secretKeysIn(listing: string): SecretKey[] {
  return listing
    .split(/^(?=sec:)/m)
    .filter((block) => block.startsWith('sec:'))
    .map((block) => {
      const parts = block.match(/^(sec|ssb):.*/gm)!.map((line) => line.split(':'));
      const endOf = (fields: string[]): number => Number(fields[6]) * 1000 || Infinity;
      const signing = parts.filter((fields) => fields[11]?.includes('s') && fields[1] !== 'r' && fields[14] !== '#');
      return {
        fingerprint: /^fpr:+(\w+):/m.exec(block)?.[1] ?? '',
        expires: Math.min(endOf(parts[0]!), signing.length > 0 ? Math.max(...signing.map(endOf)) : Infinity),
      };
    });
}

const exportOf = (keyring: Keyring, fingerprint: string): Promise<Answer> =>
  gpg(keyring, ['--armor', '--export', fingerprint]);

async function signerOf(
  keyring: Keyring,
  key: string,
  found: SecretKey,
  beforeAsking: () => void,
  exported = exportOf(keyring, found.fingerprint),
): Promise<Signer> {
  const { fingerprint } = found;
  // A subkey's id with ! picks that subkey. apt and rpm refuse SHA-1, which an old key may still prefer.
  const user = ['--local-user', !keyring.temporary && key.endsWith('!') ? key : fingerprint, '--digest-algo=SHA512'];
  // A token, and a person with a passphrase, take one request at a time.
  const inTurn = pLimit(1);
  return {
    ...found,
    publicKey: outputOf(key, await exported).toString(),
    async isIn(keys) {
      const shown = await gpg(keyring, ['--with-colons', '--show-keys'], Buffer.from(keys));
      return shown.complaint === undefined && new RegExp(`^fpr:+${fingerprint}:`, 'm').test(shown.output.toString());
    },
    sign: (data, form) =>
      inTurn(async () => {
        if (!keyring.temporary) beforeAsking();
        return outputOf(key, await gpg(keyring, [...user, ...FORMS[form]], data));
      }),
  };
}

export interface Signing {
  /** How many secret keys one file or variable may hold. An id stands for one. */
  most: number;
  /** It is called before the agent may want the terminal. */
  beforeAsking(): void;
}

/** Uses the first keyring that has the key. */
async function signersIn(among: Keyring[], key: string, signing: Signing): Promise<Signer[]> {
  const [keyring, ...others] = among as [Keyring, ...Keyring[]];
  const named = keyring.temporary ? [] : [key];
  // A fingerprint names one key, so its export need not wait for the listing.
  const exported = !keyring.temporary && /^[\dA-F]{40}$/.test(key) ? exportOf(keyring, key) : undefined;
  const listing = await gpg(keyring, ['--with-colons', '--list-secret-keys', '--', ...named]);
  if (listing.complaint !== undefined && others.length > 0) return signersIn(others, key, signing);
  const found = secretKeysIn(outputOf(key, listing).toString());
  if (found.length === 0 || found.length > (keyring.temporary ? signing.most : 1))
    throw badKey(key, found.length === 0 ? 'it holds no secret key' : `it stands for ${found.length} secret keys`);
  return Promise.all(found.map((one) => signerOf(keyring, key, one, signing.beforeAsking, exported)));
}

/** The variable that holds the text of a secret key. As a key's name, it stands for that. */
export const KEY_VARIABLE = 'MPLAYER_SIGN_KEY';

/** Nothing for a key's id. */
function secretOf(key: string): Buffer | undefined {
  if (key.includes('PRIVATE KEY'))
    throw badKey('the given text', `--sign-key takes the name of a file. Its content goes in ${KEY_VARIABLE}`);
  if (key !== KEY_VARIABLE && !stat(key)?.isFile() && !stat(key)?.isFIFO()) {
    if (key.includes('/')) throw badKey(key, 'there is no such file');
    return undefined;
  }
  // A pipe can be read only once, so any second start comes first.
  needIds();
  return key === KEY_VARIABLE ? Buffer.from(process.env[key] ?? '') : fs.readFileSync(key);
}

/** Each of `keys` is a file with a secret key, or KEY_VARIABLE, or else names one in the caller's keyring. */
export async function withSigners<T>(
  [key, ...others]: string[],
  signing: Signing,
  use: (signers: Signer[]) => Promise<T>,
): Promise<T> {
  if (key === undefined) return use([]);
  if (!findProgram('gpg'))
    throw new MplayerError('missing-tool', 'Not installed: gpg, which --sign-key needs', {
      hint: 'Install gpg and gpg-agent.',
    });
  const withOthers = (own: Signer[]): Promise<T> => withSigners(others, signing, (more) => use([...own, ...more]));
  const bytes = secretOf(key);
  if (!bytes) return withOthers(await signersIn(keyrings(), key, signing));
  // The keyring is in memory that only this namespace sees. Both, and the agent, end with mplayer.
  return Namespace.with('/', undefined, async (namespace) => {
    const keyring = { folder: '/run', temporary: namespace };
    await namespace.run(['mount', '--no-mtab', '--types', 'ramfs', '--options', 'mode=700', 'keyring', keyring.folder]);
    outputOf(key, await gpg(keyring, ['--import'], bytes));
    const signers = await signersIn([keyring], key, signing);
    return withOthers(signers.map((signer) => ({ ...signer, content: digestOf(bytes) })));
  });
}
