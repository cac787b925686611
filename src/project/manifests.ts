/** Helps to read manifests and lock files, whose every value may be of the wrong kind. */
import { posix } from 'node:path';
import type { MplayerError } from '../../store/error.ts';
import { excessIn } from '../../store/nesting.ts';
import { badInput } from '../text/read.ts';
import { isOlder } from '../text/version.ts';

const MAX_PATH = 1000;

/** The files that a manifest's reader sees. */
export interface Tree {
  paths: string[];
  has(path: string): boolean;
  /** Throws for a file that cannot be read. With `lenient`, a byte that is no UTF-8 becomes U+FFFD. */
  text(path: string, lenient?: boolean): string;
  /** Its first lines, however long it is. */
  head(path: string): string;
  /** As a message shows it. */
  shown(path: string): string;
}

export interface Bound {
  version: string;
  /** What asks for it. */
  from: string;
}

export type Table = Record<string, unknown>;

export const isTable = (value: unknown): value is Table =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
export const tableOf = (value: unknown): Table => (isTable(value) ? value : {});
const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
export const tablesOf = (value: unknown): Table[] => listOf(value).filter(isTable);
export const textOf = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);
/** Empty for a value that is no text. */
export const asText = (value: unknown): string => textOf(value) ?? '';
export const textsOf = (value: unknown): string[] => listOf(value).filter((item) => typeof item === 'string');

/** The value at the end of some keys. */
export const at = (value: unknown, ...keys: string[]): unknown =>
  keys.reduce((above, key) => tableOf(above)[key], value);

export const pick = (table: Table, test: (key: string) => boolean): Table =>
  Object.fromEntries(Object.entries(table).filter(([key]) => test(key)));

/** What lies in such a folder serves the project's developers. */
export const CHORES =
  /(^|\/)([._][^/]*|xtasks?|tests?|testdata|testing|e2e|examples?|_?samples?|demos?|docs?|fuzz\w*|bench\w*|hack|scripts?|contrib|ci|extras?|vendor|third.?party|node_modules)(\/|$)/i;

export function damaged(tree: Tree, path: string, cause: string, line?: number): MplayerError {
  const isLock = /lock|\.sum$|shrinkwrap/.test(posix.basename(path));
  const marker = tree
    .text(path)
    .split('\n')
    .findIndex((one) => one.startsWith('<<<<<<< '));
  const hint = isLock ? 'Restore it from version control, or let its own tool write it again.' : 'Correct the file.';
  return marker < 0
    ? badInput(tree.shown(path), line, cause, hint)
    : badInput(tree.shown(path), marker + 1, 'it has merge conflict markers', hint);
}

/** A parsed document, unless it is too deep or too large to handle. */
export function bounded<Value>(tree: Tree, path: string, document: Value): Value {
  const excess = excessIn(document);
  if (excess) throw damaged(tree, path, excess);
  return document;
}

export function jsonIn(tree: Tree, path: string): Table {
  const text = tree.text(path);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    const message = (error as Error).message.replace(/\s+/g, ' ');
    const position = /position (\d+)/.exec(message)?.[1];
    throw damaged(
      tree,
      path,
      `it is not JSON: ${message}`,
      position ? text.slice(0, Number(position)).split('\n').length : undefined,
    );
  }
  if (isTable(value)) return bounded(tree, path, value);
  throw damaged(tree, path, 'it is not a JSON object');
}

export const folderOf = (path: string): string => path.slice(0, path.lastIndexOf('/') + 1);

/** From the project's top down to a folder itself. */
export const foldersTo = (folder: string): string[] =>
  folder.split('/').map((_, count, names) => [...names.slice(0, count), ''].join('/'));

/** A path that the file `from` names, from the project's top. */
export function inProject(tree: Tree, from: string, named: string): string {
  if (named.length > MAX_PATH) throw damaged(tree, from, `it names a path of ${named.length} characters`);
  const path = posix.join(folderOf(from), named).replace(/\/$/, '').replace(/^\.$/, '');
  if (!named.startsWith('/') && !/^\.\.(\/|$)|\p{Cc}/u.test(path)) return path;
  throw badInput(
    tree.shown(from),
    undefined,
    `it names ${named}, which is outside the project`,
    'Build a folder that holds both, with folder = "…" under [build] in mplayer.toml. Or depend on a published version.',
  );
}

/** As `inProject`, for a folder: empty, or with a slash at its end. */
export const folderInProject = (tree: Tree, from: string, named: string): string =>
  inProject(tree, from, named).replace(/(?<=.)$/, '/');

export const latestOf = <Item extends { version: string }>(items: (Item | undefined)[]): Item | undefined =>
  items.filter((one) => one !== undefined).sort((a, b) => (isOlder(a.version, b.version) ? 1 : -1))[0];

/** Nothing for a text that is no version. */
export function boundOf(text: unknown, from: string): Bound | undefined {
  const version = /^\d{1,4}(\.\d{1,4}){0,2}/.exec(textOf(text) ?? '')?.[0];
  return version ? { version, from } : undefined;
}
