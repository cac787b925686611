/** A triplet's package lists. They are fetched when first needed, and after that only on request. */
import { findOrMake } from '../../layers/work/find-or-make.ts';
import { keyOf, recipeOf } from '../../layers/work/recipe.ts';
import type { Work } from '../../layers/work/work.ts';
import type { Key } from '../../store/digest.ts';
import { MplayerError, hasCode } from '../../store/error.ts';
import type { Layer, Store } from '../../store/store.ts';
import { notInStore } from '../ecosystems/repositories.ts';
import { TOOLS_SCOPE, indexRef, type IndexRef } from '../engine/refs.ts';
import type { Steps } from '../engine/steps.ts';
import { managerWork, toolsOf, type Platform, type Root } from './root.ts';

const OLD_DAYS = 14;
const warned = new WeakSet<Steps>();

export type IndexedRoot = Root & { readonly index: Layer };

/** The mirror lacks a file that a root's index names. */
export class StaleIndex extends MplayerError {
  constructor(
    message: string,
    readonly root: Root,
  ) {
    super('package-gone', message, {
      hint: 'The mirror does not serve what its index names. Try again later, or use another mirror.',
    });
  }
}

/** The root with an index to resolve with. It keeps that one, even when an update runs meanwhile. */
export async function withIndex(steps: Steps, root: Root): Promise<IndexedRoot> {
  const index =
    root.index ??
    storedIndex(steps.store, root.platform) ??
    (await steps.fetch('no package index yet', () => refreshIndex(steps, root)));
  if (!root.index) warnIfOld(steps, root.platform, index);
  return { ...root, index };
}

/** The tools root has no part in a package. */
function warnIfOld(steps: Steps, { scope }: Platform, { createdAt }: Layer): void {
  const days = (Date.now() - createdAt) / 86_400_000;
  if (days <= OLD_DAYS || scope === TOOLS_SCOPE || warned.has(steps)) return;
  warned.add(steps);
  steps.warn(
    `the package index of ${scope} is ${Math.floor(days)} days old, so the build may lack security fixes. \`mplayer update\` refreshes it.`,
  );
}

export function storedIndex(store: Store, platform: Platform): Layer | undefined {
  const ref = store.ref<IndexRef>(indexRef(platform.scope))?.data;
  return ref?.sources === sourcesOf(platform) ? store.find(ref.key) : undefined;
}

/** Stores a newer index than the root's. One process fetches it while the others wait. */
function refreshIndex(steps: Steps, root: Root): Promise<Layer> {
  const { store } = steps;
  return store.withClaim(indexRef(root.platform.scope), steps.hooks('the package index'), async () => {
    const stored = storedIndex(store, root.platform);
    if (stored && stored.key !== root.index?.key) return stored;
    const index = await fetchIndex(steps, root);
    adoptIndex(store, root.platform, index);
    return index;
  });
}

/** Fetches the lists. They are not the triplet's own until `adoptIndex`, so a failed update changes nothing. */
export async function fetchIndex(steps: Steps, root: Root, backports = false): Promise<Layer> {
  const { scope, manager } = root.platform;
  if (steps.session.offline) throw notInStore(`the package index of ${scope}`);
  await steps.bring(toolsOf(root));
  steps.activity(`fetching the package index of ${scope}`);
  // What a server answers is no function of any input, so each fetch has a key of its own.
  const recipe = recipeOf('index', [], {
    sources: sourcesOf(root.platform),
    fetchedAt: Date.now(),
    backports: backports || undefined,
  });
  const step = {
    recipe,
    make: async (work: Work) => ({ tree: await manager.refresh(managerWork(steps, root, work), backports), epoch: 1 }),
  };
  return (await findOrMake(steps.store, step, { ...steps.hooks('the index'), triplet: scope })).layer;
}

/** The lists with the release's backports too. They last as long as the root's own. */
export async function backportsIndex(steps: Steps, root: IndexedRoot): Promise<Layer> {
  const { store } = steps;
  const key = steps.heldKey('backports', { index: root.index.key });
  const known = store.memo<Key>(key);
  const index =
    (known && store.find(known)) ||
    (await steps.fetch('no index of backports yet', () => fetchIndex(steps, root, true)));
  if (index.key !== known) store.putMemo(key, index.key);
  steps.hold(index.key);
  return index;
}

export function adoptIndex(store: Store, platform: Platform, { key }: Layer): void {
  const data = { scope: platform.scope, key, sources: sourcesOf(platform) };
  store.putRef<IndexRef>(indexRef(platform.scope), { holds: [key], usedAt: Date.now(), data });
}

function sourcesOf({ triplet, manager }: Platform): Key {
  return keyOf(recipeOf('sources', [], { triplet, sources: manager.sources }));
}

/**
 * Starts a run again when the mirror has dropped a file that the stored index names, after refreshing the index once.
 * It also does when a remote cache fails to deliver a layer that it offered, which is then made here.
 */
export async function withRestarts<T>(steps: Steps, run: () => Promise<T>): Promise<T> {
  let stale: Root | undefined;
  for (let refreshed = false; ;) {
    try {
      if (stale) {
        await refreshIndex(steps, stale);
        [stale, refreshed] = [undefined, true];
        steps.journal.restart();
      }
      return await run();
    } catch (error) {
      if (hasCode(error, 'remote-lost')) {
        stale = undefined;
        steps.journal.restart();
        steps.notice('starting again, without the layers that cannot be pulled');
      } else if (error instanceof StaleIndex && !refreshed && !stale) {
        stale = error.root;
        steps.notice('the mirror has moved on from the stored index, so the index is refreshed');
      } else throw error;
    }
  }
}
