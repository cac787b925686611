/** Splits a set of packages over cached layers, so that one more dependency costs one small layer. */
import { keyOf } from '../../../layers/work/recipe.ts';
import type { ResultRecord } from '../../../store/records.ts';
import type { Change, Package } from '../../contracts/manager.ts';
import type { Planned } from '../../engine/planned.ts';
import type { Role } from '../../engine/refs.ts';
import type { Steps } from '../../engine/steps.ts';
import { installRecipe } from '../install-task.ts';
import { layersOf, type Root } from '../root.ts';

/** Each layer slows every lookup in the stack a little. */
const MOST_LAYERS = 8;

interface Split {
  reused: Package[][];
  rest: Package[];
}

const bytesOf = (packages: Package[]): number => packages.reduce((sum, { size }) => sum + size, 0);

/** The changes, one for each layer, that add up to `change`. */
export function storedSplit(steps: Steps, root: Root, role: Role, change: Change): Change[] {
  if (change.remove.length > 0 || change.install.length === 0) return [change];

  // A layer is reused only when each of its packages is in the set, so an undeclared package cannot appear, and only
  // when its key is the one that installing those packages here would have.
  function bestSplit(candidates: ResultRecord[], stack: Planned[], rest: Package[], depth: number): Split {
    let best: Split = { reused: [], rest };
    const parents = String(stack.map((layer) => layer.digest));
    for (const result of depth < MOST_LAYERS ? candidates : []) {
      if (best.rest.length === 0) break;
      if (result.blobs.length === 0 || String(result.parents) !== parents) continue;
      const inLayer = new Set<string>(result.blobs);
      const install = rest.filter(({ sha256 }) => inLayer.has(sha256));
      const fits =
        install.length === inLayer.size &&
        keyOf(installRecipe(root, 'deps', stack, { install, remove: [] })) === result.key;
      const layer = fits ? steps.find(result.key) : undefined;
      if (!layer) continue;
      const others = rest.filter(({ sha256 }) => !inLayer.has(sha256));
      const above = bestSplit(candidates, [...stack, layer], others, depth + 1);
      const usable = depth + above.reused.length + 1 < MOST_LAYERS || above.rest.length === 0;
      if (usable && bytesOf(above.rest) < bytesOf(best.rest))
        best = { reused: [install, ...above.reused], rest: above.rest };
    }
    return best;
  }

  // The last build's split comes first, so that other projects' layers never make this one rebuild.
  let split = bestSplit(steps.journal.previousLayers(role), layersOf(root), change.install, 0);
  if (split.rest.length > 0) {
    const all = steps.store.results().filter(({ name }) => name === 'deps');
    all.sort((a, b) => b.blobs.length - a.blobs.length);
    split = bestSplit(all, layersOf(root), change.install, 0);
  }
  return [...split.reused, split.rest]
    .filter((install) => install.length > 0)
    .map((install) => ({ install, remove: [] }));
}
