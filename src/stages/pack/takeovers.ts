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

/** `among` tells which of some of the distribution's packages share a file with the project's. */
export async function takeoversFor(
  steps: Steps,
  root: Root,
  { origin, about }: Pick<Blueprint, 'origin' | 'about'>,
  among: (root: IndexedRoot, kin: string[]) => Promise<Takeover[]>,
): Promise<Takeover[]> {
  const [{ index, lock }, { kinOf }] = [root, root.platform.manager];
  if (origin === 'file' || !kinOf) return [];
  if (lock || !index)
    return (lock?.target.found ?? [])
      .filter(({ need }) => need.startsWith(PREFIX))
      .map(({ need, package: of }) => ({ by: need.split('/')[1]!, of: of! }));
  const name = about.name.toLowerCase().replaceAll('_', '-');
  const kin = await steps.memo<string[]>({
    recipe: recipeOf('kin', [], { index: index.digest, name }),
    reads: [],
    shared: true,
    answer: () => kinOf(index, name),
  });
  return kin.length > 0 ? among({ ...root, index }, kin) : [];
}
