/** How dependencies are split over layers depends on what a store held. A remote cache records the split of its layers. */
import { keyOf, recipeOf } from '../../../layers/work/recipe.ts';
import type { Change } from '../../contracts/manager.ts';
import type { Steps } from '../../engine/steps.ts';
import { installRecipe, rowsOf } from '../install-task.ts';
import { layersOf, type Root } from '../root.ts';

/** The hashes of each layer's packages. */
type Split = string[][];

function isStored(steps: Steps, root: Root, changes: Change[]): boolean {
  const layers = layersOf(root);
  return changes.every((change) => {
    const layer = steps.find(keyOf(installRecipe(root, 'deps', layers, change)));
    return layer && layers.push(layer);
  });
}

/** Nothing unless the split has each of the packages once, and no other. */
function follow(split: unknown, { install }: Change): Change[] | undefined {
  if (!Array.isArray(split) || !split.every((part) => Array.isArray(part) && part.length > 0)) return undefined;
  if (String(split.flat().sort()) !== String(install.map(({ sha256 }) => sha256).sort())) return undefined;
  return (split as Split).map((part) => ({
    install: install.filter(({ sha256 }) => part.includes(sha256)),
    remove: [],
  }));
}

/** The store's own split when it has all those layers, else the remote cache's. */
export async function sharedSplit(steps: Steps, root: Root, whole: Change, own: Change[]): Promise<Change[]> {
  const { remote } = steps.session;
  if (!remote || whole.remove.length > 0 || whole.install.length < 2) return own;
  const key = keyOf(recipeOf('split', layersOf(root), { packages: rowsOf(whole.install) }));
  steps.hold(key);
  const changes = isStored(steps, root, own) ? own : (follow(await steps.recall(key, true), whole) ?? own);
  const split: Split = changes.map(({ install }) => install.map(({ sha256 }) => sha256).sort());
  remote.sendMemo(key, split);
  return changes;
}
