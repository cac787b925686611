/** Finds what a release file lists: among the source's files, among the programs, or among what a build may make. */
import { posix } from 'node:path';
import { globMatcher } from '../../text/glob.ts';
import { folderOf, type Tree } from '../manifests.ts';
import { goNameOf } from './go-names.ts';
import type { Copy, Entry, Release } from './release.ts';

/** Each wildcard multiplies the time that a match may take, and each file that is listed by itself that of a build. */
const [MAX_WILDCARDS, MAX_SINGLES, MAX_PATH] = [6, 1000, 1000];

const isTooMuch = (from: string): boolean => from.length > MAX_PATH || from.split(/\*+|\{/).length > MAX_WILDCARDS + 1;

export const isPattern = (path: string): boolean => /[*?[{]/.test(path.replace(/\$\{\w+\}/g, ''));

/** What lies in such a folder is no part of what a project releases. */
export const UNRELEASED = /(^|\/)(tests?|testdata|fixtures?|examples?|samples?|vendor|third.?party|node_modules)\//i;

const COMMAND = /\/(s?bin|libexec|games)\/([^/]+\/)?[^/]+$/;
const DATA = /^\/(etc|var|usr\/(local\/)?share)\/|\.(so[\d.]*|a|sh|py|js|conf|service|json|ya?ml|toml|txt|md|png|svg)$/;
const BUILT = /(^|\/)(target|dist|bin|builds?|out(put)?|release)\/(.+\/)?[^/]+$|^(\*\/)?(?![A-Z]+$)[^/.]+$/;

/** Where a tool puts one of several matches. */
export type Placing = (match: string, all: string[]) => string;

/** The files that a path or a pattern stands for, with all that a folder holds. */
export function sourcesOf(tree: Tree, from: string): string[] {
  if (tree.has(from)) return [from];
  const inside = tree.paths.filter((path) => from === '.' || path.startsWith(`${from}/`));
  if (inside.length > 0 || !isPattern(from) || isTooMuch(from)) return inside;
  const isMatch = globMatcher(from, { dot: true });
  const ways = (path: string): string[] => [...`${path}/`.matchAll(/\//g)].map(({ index }) => path.slice(0, index));
  return tree.paths.filter((path) => ways(path).some(isMatch));
}

/** The deepest folder that has them all, with a slash at its end. */
export function commonFolder(paths: string[]): string {
  let folder = folderOf(paths[0]!);
  while (!paths.every((path) => path.startsWith(folder))) folder = folderOf(folder.slice(0, -1));
  return folder;
}

/** As few entries as say the same: a pattern, a folder, or else each file. */
function compacted(tree: Tree, from: string, entry: Entry, matches: string[], placing: Placing): Copy[] {
  const places = matches.map((match) => placing(match, matches));
  const folder = commonFolder(matches);
  const to = places[0]!.slice(0, -matches[0]!.slice(folder.length).length);
  const keepsNames = to.endsWith('/') && matches.every((match, at) => places[at] === to + match.slice(folder.length));
  if (keepsNames && matches.length > 1) {
    const isMatch = globMatcher(from, {});
    if (matches.every((match) => folderOf(match) === folder && isMatch(match))) return [{ ...entry, from, to }];
    // A folder that is listed gets the owners, and a mode that follows the files'.
    const isOrdinary = !entry.owner && !entry.group && [0o644, 0o755].includes(entry.mode ?? 0o644);
    if (folder && isOrdinary && tree.paths.filter((path) => path.startsWith(folder)).length === matches.length)
      return [{ ...entry, from: folder, to }];
  }
  return matches.map((match, at) => ({ ...entry, from: match, to: places[at]! }));
}

/** The makers' scripts often copy a file to a folder of their own first. */
function namesakeOf(tree: Tree, from: string): string | undefined {
  const name = posix.basename(from);
  const found = tree.paths.filter((path) => path.endsWith(`/${name}`) || path === name);
  const own = found.filter((path) => !UNRELEASED.test(path));
  return name.includes('.') && own.length === 1 ? own[0] : undefined;
}

/** `from` counts from the project's top, and has a * for what could not be told. */
export function addCopies(tree: Tree, release: Release, from: string, entry: Entry, placing: Placing): void {
  if (isTooMuch(from))
    return void release.losses.push(`${from.slice(0, 60)} is too long or has too many wildcards, so it is left out`);
  const isInside = !/^(\/|\.\.(\/|$))/.test(from);
  const matches = isInside && !from.startsWith('*/') ? sourcesOf(tree, from) : [];
  if (matches.length > 0) {
    const copies = compacted(tree, from, entry, matches, placing);
    if (copies.length <= MAX_SINGLES) release.files.push(...copies);
    else release.losses.push(`${from} stands for over ${MAX_SINGLES} files, which are left out`);
    return;
  }
  const name = posix.basename(from);
  const to = entry.to.endsWith('/') && !isPattern(name) ? entry.to + name : entry.to;
  const isRun = COMMAND.test(to) || ((entry.mode ?? 0o755) & 0o100 && BUILT.test(from) && !isPattern(name));
  const namesake = namesakeOf(tree, from);
  if (isRun && !DATA.test(to) && !namesake && !to.endsWith('/')) {
    const built = goNameOf(tree, [name, posix.basename(to)]) ?? (isInside && !isPattern(from) ? from : name);
    const mode = entry.mode === 0o755 ? undefined : entry.mode;
    release.programs.push({ ...entry, mode, from: /^\w|^\.\w/.test(built) ? built : posix.basename(to), to });
  } else if (namesake && release.commands.length === 0) {
    release.files.push({ ...entry, from: namesake, to });
    release.notes.push(`${namesake} is taken for ${from}`);
  } else if (!isInside || from.startsWith('*'))
    release.losses.push(`${from} is not in the project, so ${to} is left out`);
  else release.files.push({ ...entry, from, to: isPattern(name) ? posix.join(to, '/') : to, isMade: true });
}
