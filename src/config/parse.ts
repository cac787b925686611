/** Reads the configuration file, and the values that the command line shares with it. */
import { existsSync } from 'node:fs';
import { resolve, dirname, join } from 'node:path';
import type { Bind } from '../../layers/sandbox/mount.ts';
import type { Limits } from '../../layers/work/work.ts';
import { MplayerError, expectedError } from '../../store/error.ts';
import { parseSize, parseDuration } from '../text/units.ts';
import { stat } from '../../store/files.ts';
import { ROOTLESS } from '../../store/ids.ts';
import { withoutComment, readText, readTextStream } from '../text/read.ts';
import { suggest } from '../text/suggest.ts';
import { parseTriplets, type Triplet } from '../triplet.ts';
import { defaultConfig, defaultPaths, usersFolder, type Config } from './config.ts';

/**
 * Reads `PATH`, `HOST--GUEST` or `HOST:GUEST`, with `:ro` after GUEST for read-only. Either separator may also be in a
 * name, so the longest reading whose host path exists wins.
 */
export function parseBind(text: string, writable: boolean, from = '.'): Bind {
  const whole = resolve(from, text);
  if (existsSync(whole)) return { host: whole, guest: whole, writable };
  const unescape = (path: string): string => path.replaceAll('\\:', ':');
  const readings = [...text.matchAll(/(?<=.)(?:--|(?<!\\):)\s*(?=\/)/gs)].map(({ 0: separator, index }) => {
    const [, guest = '', option] = /^(.*?)(?::(ro|rw|rbind))?$/s.exec(text.slice(index + separator.length))!;
    const host = resolve(from, unescape(text.slice(0, index).trimEnd()));
    return { host, guest: resolve(unescape(guest)), writable: writable && option !== 'ro' };
  });
  const host = resolve(from, unescape(text));
  return readings.findLast((reading) => existsSync(reading.host)) ?? readings[0] ?? { host, guest: host, writable };
}

/** Less would not start a container, and is most likely a number without its unit. */
const LEAST_MEMORY = 4 << 20;
/** The kernel's own. */
const MOST_PIDS = 4_194_304;

function within(value: number, least: number, most: number, [text, where]: string[], example: string): number {
  if (value === 0 || (value >= least && value <= most)) return value;
  throw new MplayerError('bad-value', `${where} cannot be "${text}"`, {
    hint: `Write ${example}, or 0 for no limit.`,
    usage: true,
  });
}

const numberIn = (text: string, form: RegExp): number => (form.test(text) ? Number(text) : NaN);

export const LIMIT_PARSERS: Record<keyof Limits, (text: string, where: string) => number> = {
  memory: (...given) => within(parseSize(...given), LEAST_MEMORY, 2 ** 53, given, 'a size of 4M or more, like 2G'),
  cpus: (...given) =>
    within(numberIn(given[0], /^\d*\.?\d+$/), 0.01, 65536, given, 'a number from 0.01, like 2 or 0.5'),
  pids: (...given) => within(numberIn(given[0], /^\d+$/), 1, MOST_PIDS, given, `a whole number up to ${MOST_PIDS}`),
};

export const DEFAULT_CONFIG_FILE = '/etc/multipackager/config.cfg';
/** Under $XDG_CONFIG_HOME. */
export const USERS_CONFIG_FILE = 'multipackager/config.cfg';

const MAX_LINE = 4096;

/** The words that the ecosystems add to the configuration. */
export interface Vocabulary {
  /** Throws for a distribution that is not known. */
  checkType(type: string): void;
  /** What a `mirror:` line may name besides a distribution. */
  services: string[];
  /** Keys that stand for `mirror: TYPE`, each with its type. */
  mirrorKeys?: Record<string, string>;
}

/** The lines of these add up, as those of a mirror's own key do. A second line of any other key replaces the first. */
const ADDING = ['distro', 'python_distro', 'mount', 'mirror', 'snapshot', 'keyring', 'repository', 'package_folder'];

interface Line {
  key: string;
  value: string;
  where: string;
  /** Relative paths start here. */
  folder: string;
  known: Vocabulary;
}

function invalid(cause: string, hint: string): MplayerError {
  return new MplayerError('bad-config', cause, { hint, usage: true });
}

function yesOrNo({ key, value }: Line): boolean {
  if (!/^(yes|true|on|1|no|false|off|0)$/i.test(value))
    throw invalid(`${key} cannot be "${value}"`, 'Write yes or no.');
  return /^(yes|true|on|1)$/i.test(value);
}

function url(text: string): string {
  if (!/^(https?|file):\/\/\S+$/i.test(text) || !URL.canParse(text))
    throw invalid('this is not a URL', 'Start it with http://, https:// or file://.');
  return new URL(text).href.replace(/\/+$/, '');
}

function unquote(text: string): string {
  return text.replace(/^(["'])(.*)\1$/s, '$2');
}

/** Under sudo, `~` could be either of two homes. */
function withoutTilde(text: string): string {
  if (/^(~|\$\{?HOME\b)/.test(text)) throw invalid(`"${text}" is not expanded`, 'Write the whole path.');
  return text;
}

function path({ value, folder }: Line): string {
  return resolve(folder, withoutTilde(value));
}

function triplets({ value, known }: Line): Triplet[] {
  const all = parseTriplets([value]);
  for (const { type } of all) known.checkType(type);
  return all;
}

/** Splits `TYPE REST`. */
function typed({ key, value, known }: Line, rest: string): [string, string] {
  const [, word = '', remainder] = /^(\S+)\s+(.+)$/.exec(value) ?? [];
  if (!remainder) throw invalid(`${key} needs a distribution and ${rest}`, `Write it as ${key}: TYPE ${rest}.`);
  const type = word.toLowerCase();
  if (!known.services.includes(type)) known.checkType(type);
  return [type, unquote(remainder)];
}

type Setter = (config: Config, line: Line) => unknown;

const KEYS: Record<string, Setter> = {
  distro: (config, line) => config.distros.push(...triplets(line)),
  python_distro: (config, line) => config.pythonDistros.push(...triplets(line)),
  cache_path: (config, line) => (config.cachePath = path(line)),
  working_path: (config, line) => (config.workingPath = path(line)),
  shell: (config, { value }) => (config.shell = value),
  mount: (config, { value, folder }) => config.mounts.push(parseBind(withoutTilde(value), true, folder)),
  mirror(config, line) {
    const [type, address] = typed(line, 'URL');
    (config.mirrors[type] ??= []).push(url(address));
  },
  snapshot(config, line) {
    const [type, address] = typed(line, 'URL');
    config.snapshots[type] = url(address);
  },
  keyring(config, line) {
    const [type, file] = typed(line, 'FILE');
    (config.keyrings[type] ??= []).push(path({ ...line, value: file }));
  },
  repository(config, line) {
    const [type, rest] = typed(line, 'RELEASE REPOSITORY');
    const [release = '', ...words] = rest.split(/\s+/);
    if (words.length === 0)
      throw invalid(
        'repository needs a release and a repository',
        'For example: repository: debian bookworm backports',
      );
    config.repositories.push({ type, release: release.toLowerCase(), words, where: line.where });
  },
  package_folder: (config, line) => config.packageFolders.push(path(line)),
  allow_expired_index: (config, line) => (config.allowExpiredIndex = yesOrNo(line)),
  incremental: (config, line) => (config.incremental = yesOrNo(line)),
  compiler_cache: (config, line) => (config.compilerCache = yesOrNo(line)),
  cache_limit: (config, { key, value }) => (config.cacheLimit = parseSize(value, key)),
  remote_cache: (config, { value }) => (config.remoteCache = value),
  push_private_downloads: (config, line) => (config.pushPrivateDownloads = yesOrNo(line)),
  private_users: (config, line) => (config.privateUsers = yesOrNo(line)),
  memory: ({ limits }, { key, value }) => (limits.memory = LIMIT_PARSERS.memory(value, key)),
  cpus: ({ limits }, { key, value }) => (limits.cpus = LIMIT_PARSERS.cpus(value, key)),
  pids: ({ limits }, { key, value }) => (limits.pids = LIMIT_PARSERS.pids(value, key)),
  download_timeout(config, { key, value }) {
    config.downloadTimeoutMs = parseDuration(value, key);
    if (config.downloadTimeoutMs < 1 || config.downloadTimeoutMs > 86_400_000)
      throw invalid(`${key} must be above zero, and at most a day`, 'Write it like 60s.');
  },
};

function keysWith({ mirrorKeys = {} }: Vocabulary): Record<string, Setter> {
  const keys = { ...KEYS };
  for (const [key, type] of Object.entries(mirrorKeys))
    keys[key] = (config, { value }) => (config.mirrors[type] ??= []).push(url(value));
  return keys;
}

/** Splits a line that is not a comment. Keys are spelled in one way. */
function keyAndValue(content: string): { word: string; key: string; value: string } {
  if (content.length > MAX_LINE)
    throw invalid(`this line is over the limit of ${MAX_LINE} characters`, 'Check that it is the right file.');
  const [, word, written = ''] = /^([\w-]+(?: [a-z]+)?)\s*[:=](.*)$/is.exec(content) ?? [];
  if (word === undefined) throw invalid('this line is not key: value', 'Start a comment with #.');
  return { word, key: word.toLowerCase().replace(/[- ]/g, '_'), value: unquote(withoutComment(written, '#;')) };
}

export function parseConfig(text: string, file: string, known: Vocabulary, warn: (text: string) => void): Config {
  const keys = keysWith(known);
  const config = defaultConfig();
  const seen = new Map<string, number>();
  for (const [index, raw] of text.split('\n').entries()) {
    const content = raw.trim();
    if (content === '' || /^[#;]/.test(content)) continue;
    const where = `${file}:${index + 1}`;
    try {
      const { word, key, value } = keyAndValue(content);
      if (!Object.hasOwn(keys, key)) throw invalid(`unknown key "${word}"`, suggest(key, Object.keys(keys)));
      if (value === '') {
        warn(`${where}: ${key} has no value, so the line is ignored`);
      } else {
        if (seen.has(key) && key in KEYS && !ADDING.includes(key))
          warn(`${where}: this ${key} replaces that of line ${seen.get(key)}`);
        seen.set(key, index + 1);
        keys[key]!(config, { key, value, where, folder: dirname(resolve(file)), known });
      }
    } catch (error) {
      if (!(error instanceof MplayerError)) throw error;
      throw invalid(`${where}: ${error.message}`, error.hint ?? '');
    }
  }
  return config;
}

function readConfig(file: string, named: boolean, known: Vocabulary, warn: (text: string) => void): Config | undefined {
  try {
    const stats = stat(file);
    if (!stats && !named) return undefined;
    if (!stats) throw invalid(`The configuration file ${file} does not exist`, 'Check the path after --config.');
    const isStream = named && (stats.isFIFO() || stats.isCharacterDevice());
    return parseConfig(isStream ? readTextStream(file) : readText(file), file, known, warn);
  } catch (thrown) {
    const error = expectedError(thrown);
    if (error?.code === 'system') throw invalid(`Cannot read ${file}: ${error.message}`, 'Check its permissions.');
    throw error ? invalid(error.message, error.hint ?? '') : thrown;
  }
}

/** The named file, else a user's own, else the machine's. */
export function loadConfig(named: string | undefined, known: Vocabulary, warn: (text: string) => void): Config {
  if (named !== undefined) return { ...readConfig(named, true, known, warn)!, file: resolve(named) };
  const machines = (): Config => readConfig(DEFAULT_CONFIG_FILE, false, known, warn) ?? defaultConfig();
  if (!ROOTLESS) return machines();
  const own = join(usersFolder('XDG_CONFIG_HOME', '.config'), USERS_CONFIG_FILE);
  // The paths in the machine's file are root's.
  return readConfig(own, false, known, warn) ?? { ...machines(), ...defaultPaths() };
}
