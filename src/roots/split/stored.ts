/** Splits a set of packages over cached layers, so that one more dependency costs one small layer. */
import { keyOf } from '../../../layers/work/recipe.ts';
import type { ResultRecord } from '../../../store/records.ts';
import type { Layer } from '../../../store/store.ts';
import type { Change, Package } from '../../contracts/manager.ts';
import { packageRecipe } from '../install-step.ts';
import type { Target } from '../../engine/target.ts';

/** Each layer slows every lookup in the stack a little. */
const MOST_LAYERS = 8;

interface Split {
  reused: Package[][];
  rest: Package[];
}

const bytesOf = (packages: Package[]): number => packages.reduce((sum, { size }) => sum + size, 0);

/**
 * A layer is reused only when each of its packages is in the set, so an undeclared package cannot appear, and only
 * when its key is the one that installing those packages here would have.
 */
function bestSplit(target: Target, candidates: ResultRecord[], stack: Layer[], rest: Package[], depth: number): Split {
  let best: Split = { reused: [], rest };
  const parents = String(stack.map((layer) => layer.digest));
  for (const result of depth < MOST_LAYERS ? candidates : []) {
    if (best.rest.length === 0) break;
    if (result.blobs.length === 0 || String(result.parents) !== parents) continue;
    const inLayer = new Set<string>(result.blobs);
    const install = rest.filter(({ sha256 }) => inLayer.has(sha256));
    const fits =
      install.length === inLayer.size &&
      keyOf(packageRecipe(target, 'deps', stack, { install, remove: [] })) === result.key;
    const layer = fits ? target.store.find(result.key) : undefined;
    if (!layer) continue;
    const above = bestSplit(
      target,
      candidates,
      [...stack, layer],
      rest.filter(({ sha256 }) => !inLayer.has(sha256)),
      depth + 1,
    );
    const usable = depth + above.reused.length + 1 < MOST_LAYERS || above.rest.length === 0;
    if (usable && bytesOf(above.rest) < bytesOf(best.rest))
      best = { reused: [install, ...above.reused], rest: above.rest };
  }
  return best;
}

/** The changes, one for each layer, that add up to `change`. */
export function splitChange(target: Target, stack: Layer[], change: Change, previous: Layer[]): Change[] {
  if (change.remove.length > 0 || change.install.length === 0 || target.mode === 'redo') return [change];
  // The last build's split comes first, so that other projects' layers never make this one rebuild.
  let split = bestSplit(target, previous, stack, change.install, 0);
  if (split.rest.length > 0) {
    const all = target.store.results().filter(({ name }) => name === 'deps');
    split = bestSplit(
      target,
      all.sort((a, b) => b.blobs.length - a.blobs.length),
      stack,
      change.install,
      0,
    );
  }
  return [...split.reused, split.rest]
    .filter((install) => install.length > 0)
    .map((install) => ({ install, remove: [] }));
}
