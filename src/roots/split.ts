/**
 * Splits a set of packages over layers, so that one more dependency costs one small layer. The split depends on what a
 * store held, so a lock file and a remote cache each record theirs.
 */
import { keyOf, recipeOf } from '../../layers/work/recipe.ts';
import type { ResultRecord } from '../../store/records.ts';
import type { Change, Package } from '../contracts/manager.ts';
import type { Planned } from '../engine/planned.ts';
import { stepName, type Role } from '../engine/refs.ts';
import type { Steps } from '../engine/steps.ts';
import { installRecipe, rowsOf } from './install-task.ts';
import { layersOf, type Root } from './root.ts';

/** Each layer slows every lookup in the stack a little. */
const MOST_LAYERS = 8;

interface Split {
  reused: Package[][];
  rest: Package[];
}

const bytesOf = (packages: Package[]): number => packages.reduce((sum, { size }) => sum + size, 0);

/** The split that reuses the most bytes of the store's layers. */
function storedSplit(steps: Steps, root: Root, role: Role, change: Change): Change[] {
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
  return (split as string[][]).map((part) => ({
    install: install.filter(({ sha256 }) => part.includes(sha256)),
    remove: [],
  }));
}

/** The store's own split when it has all those layers, else the remote cache's. */
async function sharedSplit(steps: Steps, root: Root, whole: Change, own: Change[]): Promise<Change[]> {
  const { remote } = steps.session;
  if (!remote || whole.remove.length > 0 || whole.install.length < 2) return own;
  const key = keyOf(recipeOf('split', layersOf(root), { packages: rowsOf(whole.install) }));
  steps.hold(key);
  const changes = isStored(steps, root, own) ? own : (follow(await steps.recall(key, true), whole) ?? own);
  const hashes = changes.map(({ install }) => install.map(({ sha256 }) => sha256).sort());
  remote.sendMemo(key, hashes);
  return changes;
}

/** The last layer is left for what is new. */
const MOST_KEPT = 7;

/**
 * Lets `lock` keep the layers of the lock file that it replaces, whatever this store happens to have cached: from the
 * bottom, for as long as all their packages are still wanted. The rest go on top.
 */
function keptSplit(root: Root, role: Role, whole: Change): Change[] | undefined {
  const before = root.replaces;
  const tiers = before?.tiers.filter((tier) => tier.role !== 'tools') ?? [];
  const place = tiers.findIndex((tier) => tier.role === role);
  if (place < 0 || whole.remove.length > 0) return undefined;
  // On other layers, a part of the set may lack what it depends on.
  const below = tiers.slice(0, place).flatMap(({ layers }) => layers.map(({ digest }) => digest));
  if (String([before!.importedBase ?? [], below].flat()) !== String(layersOf(root).map(({ digest }) => digest)))
    return undefined;

  const kept: Change[] = [];
  let rest = whole.install;
  for (const { install, remove } of tiers[place]!.layers) {
    const hashes = new Set(install.map(({ sha256 }) => sha256));
    const wanted = rest.filter(({ sha256 }) => hashes.has(sha256));
    const crowded = kept.length >= MOST_KEPT && wanted.length < rest.length;
    if (remove.length > 0 || wanted.length === 0 || wanted.length < hashes.size || crowded) break;
    kept.push({ install: wanted, remove: [] });
    rest = rest.filter(({ sha256 }) => !hashes.has(sha256));
  }
  if (kept.length === 0) return undefined;
  return rest.length > 0 ? [...kept, { install: rest, remove: [] }] : kept;
}

/** One change for each layer. Only dependencies are split: every project has the same base and toolchain. */
export async function split(steps: Steps, root: Root, role: Role, whole: Change): Promise<Change[]> {
  if (stepName(role) !== 'deps') return [whole];
  return keptSplit(root, role, whole) ?? sharedSplit(steps, root, whole, storedSplit(steps, root, role, whole));
}
