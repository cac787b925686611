/** What git ignores in a checkout: by the user's list, info/exclude, and each folder's .gitignore. */
import { join, resolve } from 'node:path';
import ignore from 'ignore';
import { toText, type Bytes } from '../../../layers/tree/entry.ts';
import { lstat } from '../../../store/files.ts';
import type { HostFiles } from '../host-files.ts';
import type { Checkout } from './checkout.ts';
import { isTrue, lastOf } from './config-file.ts';
import { expanded, gitConfigOf, usersFolder } from './config.ts';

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
export function rulesOf(
  host: HostFiles,
  top: string,
  lists: Bytes[],
  general: string[] = [],
  ignorecase = false,
): Ignores {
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
export function ignoreRules(host: HostFiles, checkout: Checkout, lists: Bytes[]): Ignores {
  const { top, common, prefix } = checkout;
  const config = gitConfigOf(host, checkout);
  const users = resolve(top, expanded(host, lastOf(config, 'core.excludesfile') ?? join(usersFolder(), 'ignore')));
  const above = [...prefix.matchAll(/[^/]+\//g)].map(({ index }) => prefix.slice(0, index));
  const folders = [...above, ...lists.map((folder) => prefix + folder)];
  const general = [users, join(common, 'info/exclude')];
  const ignores = rulesOf(host, top, folders, general, isTrue(lastOf(config, 'core.ignorecase')));
  return (path) => ignores(prefix + path);
}
