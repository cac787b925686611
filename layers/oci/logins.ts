/** Finds the login that docker or podman keeps for a registry, as containers-auth.json(5) describes. */
import { homedir } from 'node:os';
import { join } from 'node:path';
import { readTextIfPresent, stat } from '../../store/files.ts';
import { asUser, hostId } from '../../store/ids.ts';
import { unavailable } from './image.ts';
import { DOCKER_HUB, type RegistryReference } from './reference.ts';

export interface Login {
  username: string;
  /** A password, or an identity token when the name is TOKEN_USER. */
  secret: string;
  /** The file that it came from. */
  source: string;
}

export const TOKEN_USER = '<token>';

interface AuthFile {
  auths?: Record<string, { auth?: string; username?: string; password?: string; identitytoken?: string }>;
  credHelpers?: Record<string, string>;
  credsStore?: string;
}

/** Whose files these are. Their credential helpers run as that user. */
interface Account {
  files: (string | undefined)[];
  runAs?: { uid: number; gid: number; env: Record<string, string> };
}

const HELPER_TIMEOUT_MS = 60_000;
const HUB_SERVER = 'https://index.docker.io/v1/';

function accounts(): Account[] {
  const { env } = process;
  const own = [
    env.REGISTRY_AUTH_FILE,
    env.DOCKER_CONFIG && join(env.DOCKER_CONFIG, 'config.json'),
    env.XDG_RUNTIME_DIR
      ? join(env.XDG_RUNTIME_DIR, 'containers/auth.json')
      : `/run/containers/${process.getuid!() || hostId('uid')}/auth.json`,
    join(env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'containers/auth.json'),
    env.DOCKER_CONFIG ? undefined : join(homedir(), '.docker/config.json'),
  ];
  // People log in as themselves, and run mplayer with sudo.
  const [uid, gid] = [Number(env.SUDO_UID), Number(env.SUDO_GID ?? env.SUDO_UID)];
  if (!(uid > 0 && gid >= 0)) return [{ files: own }];
  const rows = (readTextIfPresent('/etc/passwd') ?? '').split('\n').map((line) => line.split(':'));
  const home = env.SUDO_HOME ?? rows.find((row) => row[2] === String(uid))?.[5] ?? `/home/${env.SUDO_USER}`;
  const runtime = `/run/user/${uid}`;
  const files = [
    `${runtime}/containers/auth.json`,
    `${home}/.config/containers/auth.json`,
    `${home}/.docker/config.json`,
  ];
  const session = { HOME: home, XDG_RUNTIME_DIR: runtime, DBUS_SESSION_BUS_ADDRESS: `unix:path=${runtime}/bus` };
  return [{ files: own }, { files, runAs: { uid, gid, env: session } }];
}

/** Docker writes some keys as URLs, whose path means nothing. */
function scopeOf(key: string): string {
  const scope = /^https?:\/\/([^/]*)/.exec(key)?.[1] ?? key;
  return scope.replace(/^(index|registry-1)\.docker\.io/, DOCKER_HUB);
}

function parseJson<Value>(text: string, what: string): Value {
  try {
    return (JSON.parse(text) as Value | null) ?? ({} as Value);
  } catch {
    // The parser's message would quote the secret.
    throw unavailable(`${what} is not valid JSON`, 'Log in again.');
  }
}

async function askHelper(
  helper: string,
  server: string,
  { runAs }: Account,
  source: string,
): Promise<Login | undefined> {
  const program = `docker-credential-${helper}`;
  if (!/^[\w.-]+$/.test(helper)) throw unavailable(`${source} names a bad credential helper`, 'Correct the file.');
  const { execa } = await import('execa');
  const [first, ...args] = [...asUser(), program, 'get'];
  const result = await execa(first!, args, { input: server, reject: false, timeout: HELPER_TIMEOUT_MS, ...runAs });
  if (result.failed) {
    if (/credentials not found/i.test(`${result.stdout}${result.stderr}`)) return undefined;
    const why = result.code === 'ENOENT' || result.exitCode === 127 ? 'is not on the PATH' : 'failed';
    throw unavailable(`${program}, which ${source} names, ${why}`, 'Log in again.');
  }
  const { Username = '', Secret } = parseJson<Record<string, string>>(result.stdout, `the answer of ${program}`);
  return Secret ? { username: Username, secret: Secret, source: program } : undefined;
}

async function loginIn(
  source: string,
  account: Account,
  { host, name }: RegistryReference,
): Promise<Login | undefined> {
  const text = stat(source)?.isFile() ? readTextIfPresent(source) : undefined;
  if (!text?.trim()) return undefined;
  const file = parseJson<AuthFile>(text, source);
  const server = host === DOCKER_HUB ? HUB_SERVER : host;
  const helper = Object.entries(file.credHelpers ?? {}).find(([key]) => scopeOf(key) === host)?.[1];
  if (helper) return askHelper(helper, server, account, source);
  // podman keeps logins for parts of a registry. The longest match counts.
  const [key, entry] =
    Object.entries(file.auths ?? {})
      .filter(([candidate]) => `${name}/`.startsWith(`${scopeOf(candidate)}/`))
      .sort(([a], [b]) => scopeOf(b).length - scopeOf(a).length)[0] ?? [];
  if (entry?.identitytoken) return { username: TOKEN_USER, secret: entry.identitytoken, source };
  const decoded = Buffer.from(String(entry?.auth ?? ''), 'base64').toString();
  const [, username = entry?.username, secret = entry?.password] = /^([^:]*):(.*)$/s.exec(decoded) ?? [];
  if (username !== undefined && secret) return { username, secret, source };
  return file.credsStore ? askHelper(file.credsStore, key ?? server, account, source) : undefined;
}

/** The first file that has a login wins. A file or a helper that fails counts only when no other has one. */
export async function findLogin(reference: RegistryReference): Promise<Login | Error | undefined> {
  let trouble: Error | undefined;
  for (const account of accounts()) {
    for (const file of account.files.filter(Boolean)) {
      try {
        const login = await loginIn(file!, account, reference);
        if (login) return login;
      } catch (error) {
        trouble ??= error as Error;
      }
    }
  }
  return trouble;
}
