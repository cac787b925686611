/** After a purge the system is as before, apart from accounts and data. */
import { splitPath, type Bytes } from '../../../layers/tree/entry.ts';
import { namesInBase } from '../../roots/root.ts';
import { DATA, changesBetween, describe, pathsIn, sourceOf, type Change } from './changes.ts';
import { afterUse } from './run.ts';
import type { Testbed } from './testbed.ts';
import { Failed, needless, passed, type Verdict } from './verdict.ts';

export async function remove(testbed: Testbed): Promise<Verdict> {
  const { site, subjects } = testbed;
  const [ready, installed, used] = [await testbed.ready(), await testbed.installed(), await afterUse(testbed)];
  const names = ready.rest.map(({ name }) => name);
  const essential = names.find((name) => namesInBase(site.base).includes(name));
  if (essential) return needless(`${essential} is a part of the base, which cannot do without it`);
  const purged = await testbed.run(used.stack, { script: 'purge "$@"', args: names, privileged: true });
  testbed.require(
    purged,
    'Removing',
    'A script that runs after removal can count on neither the package nor its dependencies.',
  );

  const tree = testbed.treeOf(subjects, ready.stack);
  const byPackages = new Set(pathsIn([installed.stack.at(-1)!, purged.stack.at(-1)!]));
  const byUse = new Set(pathsIn(used.stack.slice(-1)));
  const isOwn = (path: Bytes): boolean => subjects.some(({ name }) => splitPath(path)[1].includes(name));
  const counts = ({ path, how, isFolder }: Change): boolean => {
    const source = sourceOf(path);
    if (source) return how === 'added' && !!tree.occupant(source);
    // What a program has written is data. A shared folder may stay, and so may one that holds data.
    if (DATA.test(path) || byUse.has(path) || !byPackages.has(path)) return false;
    return !isFolder || (how === 'added' ? isOwn(path) : how !== 'removed' || !tree.occupant(path));
  };
  const changes = changesBetween(site, ready.stack, purged.stack, [...new Set([...byPackages, ...byUse])]).filter(
    counts,
  );
  if (changes.length === 0) return passed('nothing is left');
  throw new Failed(
    `A purge leaves the system changed. ${describe(changes, { added: 'Left behind', removed: 'Gone, though not its own', content: 'Edited' })}`,
    'What a script or the program makes outside /var, a script must undo when the package is purged.',
  );
}
