/** mplayer.lock: its shape, and how it is read and written. docs/lock-file.md describes it. */
import { isDigest, type Digest } from '../../store/digest.ts';
import { MplayerError } from '../../store/error.ts';
import { lstat } from '../../store/files.ts';
import { excessIn } from '../../store/nesting.ts';
import { REASONS, type Feature } from '../contracts/feature.ts';
import type { Package } from '../contracts/manager.ts';
import { isNeed, type Need } from '../contracts/need.ts';
import type { Role } from '../engine/refs.ts';
import { LOCK_FILE } from '../project/left-out.ts';
import type { Project } from '../project/project.ts';
import { badInput } from '../text/read.ts';

const LOCK_FORMAT = 1;

/** The tiers that a lock file pins. */
export const LOCKED_ROLES: readonly Role[] = ['tools', 'base', 'toolchain', 'rule-tools', 'compilers', 'deps'];

export interface LockedLayer {
  digest: Digest;
  remove: string[];
  install: Package[];
}

export interface LockedTier {
  role: Role;
  /** One line for each thing that was asked for. */
  request: string[];
  /** How many packages its layers have. It tells when a line is lost. The first release did not write it. */
  packages?: number;
  layers: LockedLayer[];
}

/** A recipe's remote source that has no sum. */
export interface LockedSource {
  name: string;
  address: string;
  /** A file's digest, or a checkout's revision. */
  pin: string;
}

/** What a search found for a need. */
export interface Finding {
  need: Need;
  /** Absent when no package has it. */
  package?: string;
  /** It is a module that comes with its interpreter. */
  builtIn?: boolean;
  /** The package's, where a requirement has bounds. */
  version?: string;
  /** A failed attempt showed it. `named` says that the source had its name in it then. */
  learned?: 'named' | 'unnamed';
}

/** What stands in for a lock file that a language's project lacks. */
export interface LockedResolution {
  name: string;
  /** Of the manifests that it is for. */
  inputs: Digest;
  /** Their lines, by name. */
  files: Record<string, string[]>;
}

export interface LockedTarget {
  /** The digest of the base, when it was imported and so has no tier. */
  importedBase?: Digest;
  tiers: LockedTier[];
  sources?: LockedSource[];
  found?: Finding[];
  features?: Feature[];
  resolved?: LockedResolution[];
  /** The layers of what the languages' lock files list. One counts for as long as its step has that key. */
  downloads?: { key: string; digest: Digest }[];
}

export interface LockFile {
  format: number;
  /** By triplet. */
  targets: Record<string, LockedTarget>;
}

/** Returns what is wrong with a value, starting with the way to the wrong part. */
type Check = (value: unknown) => string | undefined;

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function must(what: string, test: (value: unknown) => boolean): Check {
  return (value) => (test(value) ? undefined : value === undefined ? ' is missing' : ` is not ${what}`);
}

function text(what: string, test: (value: string) => boolean = () => true): Check {
  return must(what, (value) => typeof value === 'string' && test(value));
}

function optional(check: Check): Check {
  return (value) => (value === undefined ? undefined : check(value));
}

function fields(checks: Record<string, Check>): Check {
  const entries = Object.entries(checks);
  return (value) => {
    if (!isObject(value)) return ' is not an object';
    for (const [name, check] of entries) {
      const fault = check(value[name]);
      if (fault) return `.${name}${fault}`;
    }
    return undefined;
  };
}

/** `nameOf` says what no two items may share. */
function listOf<Item>(check: Check, least = 0, nameOf?: (item: Item) => string): Check {
  return (value) => {
    if (!Array.isArray(value)) return ' is not a list';
    if (value.length < least) return ' is empty';
    const seen = new Set<string | undefined>();
    for (const [place, item] of value.entries()) {
      const fault = check(item);
      if (fault) return `[${place}]${fault}`;
      const name = nameOf?.(item as Item);
      if (name && seen.has(name)) return ` has ${name} twice`;
      seen.add(name);
    }
    return undefined;
  };
}

/** Nothing in a lock file may pass for an option or lead out of a folder. */
const word = text('a name or a version', (value) => /^[\w@][\w@.+:~^-]*$/.test(value));
const digest = must('a SHA-256 digest', isDigest);
const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;

const PACKAGE = fields({
  name: word,
  version: word,
  architecture: word,
  sha256: digest,
  size: must('a size', isCount),
  origin: optional(
    fields({
      repository: text('text'),
      url: optional(text('an http or https address', (url) => /^https?:\/\//.test(url) && URL.canParse(url))),
      date: optional(text('a date', (date) => /^\d{4}-\d\d-\d\d/.test(date) && Date.parse(date) > 0)),
      // Half of a surrogate pair cannot be put in a URL.
      path: text('a path inside a repository', (path) => !/^$|(^|\/)\.\.(\/|$)|[\p{Cc}\p{Cs}]/u.test(path)),
    }),
  ),
});

const LAYER = fields({
  digest,
  remove: listOf(word),
  install: listOf<Package>(PACKAGE, 0, ({ name, architecture }) => `${name} ${architecture}`),
});

const TIER = fields({
  role: text(`one of ${LOCKED_ROLES.join(', ')}`, (role) => LOCKED_ROLES.includes(role as Role)),
  request: listOf(text('text')),
  packages: optional(must('a count', isCount)),
  layers: listOf(LAYER, 1),
});

const SOURCE = fields({
  name: text('text'),
  address: text('text'),
  pin: text('a digest or a revision', (pin) => /^\w[\w:]*$/.test(pin)),
});

const FINDING = fields({
  need: text('a need such as header(zlib.h)', isNeed),
  package: optional(word),
  version: optional(word),
  learned: optional(text('named or unnamed', (value) => /^(un)?named$/.test(value))),
});

/** What a feature may give a build system. */
export const ARGUMENT = /^(-D[\w.+-]+(:FILEPATH)?=\w*|--enable-[\w-]+|ac_cv_\w+=no|install[\w-]+)$/;

const ARGUMENTS = optional(listOf(text("a build system's argument", (value) => ARGUMENT.test(value))));

const FEATURE = fields({
  need: text('a need or an option', (value) => isNeed(value) || /^option\([\w-]+\)$/.test(value)),
  packages: optional(listOf(word, 1)),
  off: optional(text(`one of ${REASONS.join(', ')}`, (value) => REASONS.some((reason) => reason === value))),
  by: optional(text('text')),
  for: ARGUMENTS,
  against: ARGUMENTS,
});

const RESOLUTION = fields({
  name: text('text'),
  inputs: digest,
  files: must(
    "files' lines by their plain names",
    (files) =>
      isObject(files) &&
      Object.entries(files).every(([name, lines]) => /^\w[\w.-]*$/.test(name) && !listOf(text('text'))(lines)),
  ),
});

const TARGET = fields({
  resolved: optional(listOf<LockedResolution>(RESOLUTION, 0, ({ name }) => name)),
  downloads: optional(listOf(fields({ key: text('text'), digest }))),
  found: optional(listOf<Finding>(FINDING, 0, ({ need }) => need)),
  features: optional(listOf<Feature>(FEATURE, 0, ({ need }) => need)),
  importedBase: optional(digest),
  sources: optional(listOf(SOURCE)),
  tiers: listOf<LockedTier>(TIER, 1, ({ role }) => role),
});

function damaged(file: string, line: number | undefined, cause: string): MplayerError {
  return badInput(file, line, cause, 'Restore it from version control, or delete it and run `mplayer lock`.', true);
}

function parseJson(content: string, file: string): unknown {
  try {
    return JSON.parse(content);
  } catch (error) {
    const lineAt = (position: number): number => content.slice(0, position).split('\n').length;
    const marker = content.search(/^<{7} /m);
    if (marker >= 0) throw damaged(file, lineAt(marker), 'it has merge conflict markers');
    if (content.trim() === '') throw damaged(file, undefined, 'it is empty');
    const message = (error as Error).message.replace(/\s+/g, ' ');
    const position = /position (\d+)/.exec(message)?.[1];
    throw damaged(file, position ? lineAt(Number(position)) : undefined, `it is not JSON: ${message}`);
  }
}

export function parseLock(content: string, file: string): LockFile {
  const lock = parseJson(content, file);
  if (!isObject(lock) || !Number.isInteger(lock.format) || (lock.format as number) < 1)
    throw damaged(file, undefined, 'it has no format version');
  if ((lock.format as number) > LOCK_FORMAT) {
    throw new MplayerError(
      'lock-too-new',
      `${file} has format ${lock.format}; this mplayer reads up to ${LOCK_FORMAT}`,
      { hint: 'Upgrade mplayer.', usage: true },
    );
  }
  if (!isObject(lock.targets)) throw damaged(file, undefined, 'it has no targets');
  const excess = excessIn(lock);
  if (excess) throw damaged(file, undefined, excess);
  for (const [triplet, target] of Object.entries(lock.targets)) {
    const fault = /^\S+ \S+ \S+$/.test(triplet) ? TARGET(target) : ' is not a triplet of three words';
    if (fault) throw damaged(file, undefined, `targets[${JSON.stringify(triplet)}]${fault}`);
  }
  return lock as unknown as LockFile;
}

export function readLock(project: Project): LockFile | undefined {
  const file = project.path(LOCK_FILE);
  if (project.has(LOCK_FILE)) return parseLock(project.text(LOCK_FILE), file);
  // Building without the pins that the project meant to have would be a substitution.
  if (lstat(file)) throw damaged(file, undefined, 'it is not a file, or is a link to nothing');
  return undefined;
}

function render(value: unknown, indent: string): string {
  if (typeof value !== 'object' || value === null || ['sha256', 'pin', 'need', 'key'].some((name) => name in value))
    return JSON.stringify(value);
  const inner = `${indent}  `;
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  const lines = Object.entries(value)
    .filter(([, item]) => item !== undefined)
    .map(([name, item]) => `${inner}${Array.isArray(value) ? '' : `${JSON.stringify(name)}: `}${render(item, inner)}`);
  return lines.length === 0 ? `${open}${close}` : `${open}\n${lines.join(',\n')}\n${indent}${close}`;
}

/** JSON with one line for each package, so that a diff shows what moved. */
export function formatLock(targets: LockFile['targets']): string {
  const sorted = Object.fromEntries(Object.entries(targets).sort(([a], [b]) => (a < b ? -1 : 1)));
  return `${render({ format: LOCK_FORMAT, targets: sorted }, '')}\n`;
}

export function packagesOf(tiers: LockedTier[]): Package[] {
  return tiers.flatMap(({ layers }) => layers.flatMap(({ install }) => install));
}
