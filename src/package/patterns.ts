/** Finds what a project lists among its files, as its build left them. */
import { posix } from 'node:path';
import { toBytes, type Bytes } from '../../layers/tree/entry.ts';
import { globMatcher } from '../text/glob.ts';
import { foldersTo, type Node, type Tree } from './tree.ts';

const plain = (pattern: string): Bytes => toBytes(posix.join('/', pattern, '.').replace(/^\/|\/$/g, ''));

const matcherOf = (pattern: Bytes): ((path: Bytes) => boolean) => globMatcher(pattern, {});

/** The outermost matches below a folder. A name that is there is no pattern. */
export function matchesIn(tree: Tree, top: Bytes, pattern: string): Node[] {
  const [start, wanted] = [top && `${top}/`, plain(pattern)];
  const named = tree.occupant(wanted ? start + wanted : top);
  if (named || !wanted) return named ? [named] : [];
  const isMatch = matcherOf(wanted.replace(/\/\*\*$/, '/*'));
  const found = tree.nodes.filter(({ path }) => path.startsWith(start) && isMatch(path.slice(start.length)));
  const paths = new Set(found.map(({ path }) => path));
  return found.filter(({ path }) => !foldersTo(path).some((folder) => paths.has(folder)));
}

/** Tells the paths that may be a match, lie in one, or lead to one. */
export function reachOf(pattern: string): (path: Bytes) => boolean {
  const parts = plain(pattern).split('/').filter(Boolean);
  const open = parts.findIndex((part) => part.includes('**') || /\{[^}]*$/.test(part));
  const fixed = open < 0 ? parts : parts.slice(0, open);
  const matchers = fixed.map(matcherOf);
  return (path) =>
    path.split('/', fixed.length).every((name, depth) => name === fixed[depth] || matchers[depth]!(name));
}

/** Where a pattern is looked for, in order. debhelper calls the install root debian/tmp, and a build folder obj-…. */
export function placesOf(pattern: string): [top: 'project' | 'build', pattern: string][] {
  return [
    ['project', pattern],
    ['build', pattern.replace(/^obj-[^/]*\//, '')],
  ];
}
