/** How dependencies are split over layers depends on what a store held. A remote cache records the split of its layers. */
import { keyOf, recipeOf } from '../../../layers/work/recipe.ts';
import type { Layer } from '../../../store/store.ts';
import type { Change } from '../../contracts/manager.ts';
import { packageRecipe, rowsOf } from '../install-step.ts';
import type { Target } from '../../engine/target.ts';

/** The hashes of each layer's packages. */
type Split = string[][];

function isStored(target: Target, stack: Layer[], changes: Change[]): boolean {
  const layers = [...stack];
  return changes.every((change) => {
    const layer = target.store.find(keyOf(packageRecipe(target, 'deps', layers, change)));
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
export async function sharedSplit(target: Target, stack: Layer[], whole: Change, own: Change[]): Promise<Change[]> {
  const { store, session, mode, journal } = target;
  if (!session.sharing || mode === 'redo' || whole.remove.length > 0 || whole.install.length < 2) return own;
  const key = keyOf(recipeOf('split', stack, { packages: rowsOf(whole.install) }));
  let changes = own;
  if (!isStored(target, stack, own)) {
    const known = store.memo<Split>(key);
    const split = known ?? (await session.sharing.puller.findMemo<Split>(key));
    if (split && !known) store.putMemo(key, split);
    journal.holds.add(key);
    changes = follow(split, whole) ?? own;
  }
  const split: Split = changes.map(({ install }) => install.map(({ sha256 }) => sha256).sort());
  for (const pusher of session.sharing.pushers) pusher.addMemo(key, split);
  return changes;
}
