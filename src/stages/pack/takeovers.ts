/**
 * The distribution may part the same project in another way, as into NAME and NAME-common. A package that has a file of one of
 * those takes its place, or else it could not be installed over the distribution's version.
 */
import { recipeOf } from '../../../layers/work/recipe.ts';
import type { Need } from '../../contracts/need.ts';
import type { Steps } from '../../engine/steps.ts';
import type { Blueprint, Takeover } from '../../package/model.ts';
import type { Finding } from '../../roots/lock-file.ts';
import type { IndexedRoot } from '../../roots/package-index.ts';
import type { Root } from '../../roots/root.ts';

/** A lock file has each among its findings. */
const PREFIX = 'data(takeover/';

export const asFinding = ({ by, of }: Takeover): Finding => ({ need: `${PREFIX}${by}/${of})` as Need, package: of });

/** The distribution's packages of the project that has this name. */
export function kinOf(steps: Steps, { index, platform }: IndexedRoot, name: string): Promise<string[]> {
  return steps.memo<string[]>({
    recipe: recipeOf('kin', [], { index: index.digest, name }),
    reads: [],
    shared: true,
    answer: () => platform.manager.kinOf!(index, name.toLowerCase().replaceAll('_', '-')),
  });
}

/** Those of the lock file, or else those that `seek` finds. */
export async function takeoversFor(
  root: Root,
  origin: Blueprint['origin'],
  seek: (root: IndexedRoot) => Promise<Takeover[]>,
): Promise<Takeover[]> {
  const { index, lock, platform } = root;
  if (origin === 'file' || !platform.manager.kinOf) return [];
  if (index && !lock) return seek({ ...root, index });
  return (lock?.target.found ?? [])
    .filter(({ need }) => need.startsWith(PREFIX))
    .map(({ need, package: of }) => ({ by: need.split('/')[1]!, of: of! }));
}
