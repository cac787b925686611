/** How each file of a project stands with git: tracked, or ignored by one of its lists, through submodules and other checkouts inside it. */
import { join, resolve } from 'node:path';
import ignore from 'ignore';
import { toText, type Bytes } from '../../../layers/tree/entry.ts';
import { lstat } from '../../../store/files.ts';
import type { HostFiles } from '../host-files.ts';
import { findCheckout, trackedIn, type Checkout } from './checkout.ts';
import { isTrue, lastOf } from './config-file.ts';
import { expanded, gitConfigOf } from './config.ts';
import { expectedError, hasCode } from '../../../store/error.ts';
import type { Tracked } from './index-file.ts';
import { theUser } from '../../host.ts';

/** Longer lines are passed over. */
const MAX_PATTERN = 1024;

const matcher = (ignorecase = false): ignore.Ignore => ignore({ ignorecase, allowRelativePaths: true });

/** git passes over a pattern that makes no sense. */
function isSound(pattern: string): boolean {
  try {
    matcher().add(pattern.replace(/^!/, '')).test('a');
    return true;
  } catch {
    return false;
  }
}

/** A folder's patterns, as they would be written at the top. */
export function patternsFromTop(text: string, folder: string): string[] {
  const way = folder.replace(/[\\*?[]/g, '\\$&');
  return text
    .replace(/^\xef\xbb\xbf/, '')
    .split(/\r?\n/)
    .filter((line) => line.length <= MAX_PATTERN && /^(?!#|!?\/? *$)/.test(line))
    .map((line) => {
      const [, not, pattern] = /^(!?)(.*)$/s.exec(line)!;
      return `${not}/${way}${/\/[^ ]/.test(pattern!) ? '' : '**/'}${pattern!.replace(/^\//, '')}`;
    })
    .filter(isSound);
}

/** Tells whether the patterns match a path. A folder's ends in a slash. */
export type Ignores = (path: Bytes) => boolean;

/** `general` are the files with patterns for all of `top`, and `lists` its folders that may have a .gitignore. */
function rulesOf(host: HostFiles, top: string, lists: Bytes[], general: string[] = [], ignorecase = false): Ignores {
  const rules = matcher(ignorecase);
  // git compares bytes.
  const add = (file: string, folder: Bytes): unknown =>
    rules.add(patternsFromTop(host.bytes(file)?.toString('latin1') ?? '', folder));
  // The last pattern that matches decides.
  for (const file of general) add(file, '');
  for (const folder of lists.toSorted((a, b) => a.length - b.length)) {
    const file = join(top, toText(folder), '.gitignore');
    if ((!folder || !rules.ignores(folder)) && !lstat(file)?.isSymbolicLink()) add(file, folder);
  }
  return (path) => path !== '' && rules.ignores(path);
}

/** For the paths in a checkout's folder. `lists` are the folders below it that have a .gitignore. */
function ignoreRules(host: HostFiles, checkout: Checkout, lists: Bytes[]): Ignores {
  const { top, common, prefix } = checkout;
  const user = theUser();
  const config = gitConfigOf(host, checkout, user);
  const users = resolve(
    top,
    expanded(host, user, lastOf(config, 'core.excludesfile') ?? join(user.config, 'git/ignore')),
  );
  const above = [...prefix.matchAll(/[^/]+\//g)].map(({ index }) => prefix.slice(0, index));
  const folders = [...above, ...lists.map((folder) => prefix + folder)];
  const general = [users, join(common, 'info/exclude')];
  const ignores = rulesOf(host, top, folders, general, isTrue(lastOf(config, 'core.ignorecase')));
  return (path) => ignores(prefix + path);
}

/** Without git, every file is `untracked`. */
export type Standing = 'tracked' | 'ignored' | 'untracked';

/** The part of a project that one checkout covers. */
export interface Part {
  /** Empty, or with a slash at its end. */
  folder: Bytes;
  checkout: Checkout;
  tracked: Map<Bytes, Tracked>;
  ignores(path: Bytes): boolean;
}

export interface GitView {
  /** The innermost first. */
  parts: Part[];
  /** What could not be read. */
  warnings: string[];
  standingOf(path: Bytes): Standing;
}

/**
 * `marks` are the paths of all that is named .git or .gitignore in the project. With `alwaysListed`, the latter count
 * where there is no repository too.
 */
export function gitViewOf(host: HostFiles, project: string, marks: Bytes[], alwaysListed = false): GitView {
  const foldersWith = (name: string): Bytes[] =>
    marks.filter((path) => `/${path}`.endsWith(`/${name}`)).map((path) => path.slice(0, -name.length));
  const lists = foldersWith('.gitignore');
  const parts: Part[] = [];
  const warnings: string[] = [];

  function standingOf(path: Bytes): Standing {
    const around = parts.filter(({ folder }) => path.startsWith(folder));
    // A checkout inside another speaks for its files only as that one's submodule.
    const isSubmodule = ({ folder }: Part, { tracked, folder: outer }: Part): boolean =>
      tracked.has(folder.slice(outer.length, -1));
    const part = around.findLast((one, place) => place === 0 || !isSubmodule(around[place - 1]!, one));
    if (!part) return listed?.(path) ? 'ignored' : 'untracked';
    const inner = path.slice(part.folder.length);
    if (part.tracked.has(inner)) return 'tracked';
    const ignores = (one: Part): boolean => one.ignores(path.slice(one.folder.length));
    return ignores(part) || ignores(around[0]!) ? 'ignored' : 'untracked';
  }

  function add(folder: Bytes): void {
    const checkout = findCheckout(host, resolve(project, toText(folder)), folder === '');
    if (!checkout) return;
    const tracked = new Map(trackedIn(host, checkout).map((entry) => [entry.path, entry]));
    const own = lists.filter((list) => list.startsWith(folder)).map((list) => list.slice(folder.length));
    const ignores = ignoreRules(host, checkout, own);
    // A project in a folder that a repository ignores, such as a download in a home folder, is no part of that.
    if (tracked.size > 0 || !ignores('')) parts.unshift({ folder, checkout, tracked, ignores });
  }

  for (const folder of [...new Set(['', ...foldersWith('.git')])].sort()) {
    try {
      add(folder);
    } catch (thrown) {
      // The view is remembered, so a passing fault of the machine must not shape it.
      const error = hasCode(thrown, 'bad-input', 'EACCES') && expectedError(thrown);
      if (!error) throw thrown;
      warnings.push(`${error.message}. The build goes on as if there were no git. ${error.hint}`);
    }
  }
  const listed = alwaysListed && parts.at(-1)?.folder !== '' ? rulesOf(host, project, lists) : undefined;
  return { parts, warnings, standingOf };
}
