/** Finds the members of a workspace. */
import { posix } from 'node:path';
import { damaged, folderInProject, folderOf, type Tree } from '../../project/manifests.ts';
import { globMatcher } from '../../text/glob.ts';

/** Each one more multiplies the time that a match may take. */
const MAX_WILDCARDS = 4;

/** The folders with a file `name` that a workspace's patterns match. One that starts with ! takes some out. */
export function membersOf(tree: Tree, from: string, patterns: string[], name: string): string[] {
  // The workspace's own folder is no part of a pattern, whatever characters its name has.
  const fromWorkspace = (folder: string): string => posix.relative(`/${folderOf(from)}`, `/${folder}`) || '.';
  function matcher(pattern: string): (path: string) => boolean {
    if (pattern.split(/\*+|\{/).length > MAX_WILDCARDS + 1)
      throw damaged(tree, from, `the pattern ${pattern.slice(0, 60)} has more than ${MAX_WILDCARDS} wildcards`);
    return globMatcher(fromWorkspace(folderInProject(tree, from, pattern)), { dot: true });
  }
  const wanted = patterns.filter((one) => !one.startsWith('!')).map(matcher);
  const unwanted = patterns.filter((one) => one.startsWith('!')).map((one) => matcher(one.slice(1)));
  const isMember = (way: string): boolean => wanted.some((one) => one(way)) && !unwanted.some((one) => one(way));
  return tree.paths
    .filter((path) => posix.basename(path) === name && !/(^|\/)node_modules\//.test(path))
    .map(folderOf)
    .filter((folder) => isMember(fromWorkspace(folder)));
}
