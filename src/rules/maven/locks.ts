/** The lock files of Maven's plugins. Maven does not follow them, so what it has chosen is held against them. */
import type { Item, Tree } from '../../contracts/language.ts';
import { asText, jsonIn, tablesOf, type Table } from '../../project/manifests.ts';
import { staleLock, wrongChecksum } from '../languages/faults.ts';

/** With the command that writes each. */
export const LOCK_FILES: Record<string, string> = {
  'lockfile.json': 'mvn io.github.chains-project:maven-lockfile:generate',
  'dependencies-lock.json': 'mvn se.vandmo:dependency-lock-maven-plugin:lock',
};

export interface Locked {
  /** The lock file, as a message shows it. */
  from: string;
  name: string;
  version: string;
  sum?: string;
}

/** Those that reach the package. */
export function lockedIn(tree: Tree, path: string): Locked[] {
  const below = ({ dependencies, children }: Table): Table[] =>
    tablesOf(dependencies ?? children).flatMap((one) => [one, ...below(one)]);
  return below(jsonIn(tree, path))
    .filter(({ included, scope }) => included !== false && !['test', 'system'].includes(asText(scope)))
    .map(({ groupId, artifactId, version, selectedVersion, checksumAlgorithm, checksum }) => ({
      from: tree.shown(path),
      name: `${asText(groupId)}/${asText(artifactId)}`,
      version: asText(selectedVersion) || asText(version),
      sum:
        /^sha-?256$/i.test(asText(checksumAlgorithm)) && asText(checksum)
          ? `sha256:${asText(checksum).toLowerCase()}`
          : undefined,
    }));
}

/** One that was not fetched in any version is a module of the project's, or belongs to a module that is not built. */
export function checkLocked(locked: Locked[], items: Item[]): void {
  for (const { from, name, version, sum } of locked) {
    const fetched = items.filter((item) => item.name === name && !item.aside);
    const same = items.filter((item) => item.name === name && item.version === version);
    if (fetched.length === 0) continue;
    const command = LOCK_FILES[from.replace(/.*\//, '')]!;
    if (same.every(({ aside }) => aside))
      throw staleLock(from, command, `it has ${name} ${version}, and Maven takes ${fetched.at(-1)!.version}`)!;
    if (sum && !same.some((item) => item.sum === sum)) throw wrongChecksum(from, `${name} ${version}`)!;
  }
}
