/** A triplet's package lists. They are fetched when first needed, and after that only on request. */
import { findOrMake } from '../../layers/work/find-or-make.ts';
import { keyOf, recipeOf } from '../../layers/work/recipe.ts';
import type { Work } from '../../layers/work/work.ts';
import type { Key } from '../../store/digest.ts';
import { MplayerError } from '../../store/error.ts';
import type { Layer } from '../../store/store.ts';
import { indexRef, type IndexRef } from '../engine/refs.ts';
import type { Target } from '../engine/target.ts';

function sourcesOf({ triplet, manager }: Target): Key {
  return keyOf(recipeOf('sources', [], { triplet, sources: manager.sources }));
}

export function storedIndex(target: Target): Layer | undefined {
  const ref = target.store.ref<IndexRef>(indexRef(target.scope))?.data;
  return ref?.sources === sourcesOf(target) ? target.store.find(ref.key) : undefined;
}

/** Fetches the lists. They are not the triplet's own until `adoptIndex`, so a failed update changes nothing. */
export async function fetchIndex(target: Target): Promise<Layer> {
  if (target.session.offline) {
    throw new MplayerError(
      'offline',
      `Missing from the store, and --offline forbids fetching it: the package index of ${target.scope}`,
      { hint: 'Run `mplayer lock` or a build once with the network.' },
    );
  }
  if (target.tools) await target.bring([target.tools]);
  target.emit({ type: 'activity', text: `fetching the package index of ${target.scope}` });
  // What a server answers is no function of any input, so each fetch has a key of its own.
  const recipe = recipeOf('index', [], { sources: sourcesOf(target), fetchedAt: Date.now() });
  const step = {
    recipe,
    make: async (work: Work) => ({ tree: await target.manager.refresh(work, target.managerContext()), epoch: 1 }),
  };
  return (await findOrMake(target.store, step, { ...target.hooks('the index'), triplet: target.scope })).layer;
}

export function adoptIndex(target: Target, index: Layer): Layer {
  const data = { scope: target.scope, key: index.key, sources: sourcesOf(target) };
  target.store.putRef<IndexRef>(indexRef(target.scope), { holds: [index.key], usedAt: Date.now(), data });
  return index;
}

/** The index to resolve with. One process fetches it while the others wait. `outdated` is one that will not do. */
export async function indexOf(target: Target, outdated?: Layer): Promise<Layer> {
  const usable = (): Layer | undefined => {
    const index = storedIndex(target);
    return index?.key === outdated?.key ? undefined : index;
  };
  const fetchOnce = (): Promise<Layer> =>
    target.store.withClaim(
      indexRef(target.scope),
      target.hooks('the package index'),
      async () => usable() ?? adoptIndex(target, await fetchIndex(target)),
    );
  return (target.index = (outdated ? undefined : target.index) ?? usable() ?? (await fetchOnce()));
}
