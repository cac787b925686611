import type { Pruned } from '../../../layers/oci/prune.ts';
import { keyOf, recipeOf } from '../../../layers/work/recipe.ts';
import { collect, type Collection } from '../../../store/collect.ts';
import { diskUsage } from '../../../store/disk-usage.ts';
import { importRef, type ProjectRef } from '../../engine/refs.ts';
import type { Session } from '../../engine/session.ts';
import { formatSize, parseDuration, parseSize } from '../../text/units.ts';
import { count } from '../../text/words.ts';
import type { Context, Result } from '../syntax/command.ts';

/** `what` is what was removed, such as "3 layers". */
function summary(what: string, { freedBytes, keptBytes }: Collection | Pruned, dryRun: boolean): string {
  const [remove, free] = dryRun ? ['Would remove', 'free'] : ['Removed', 'freed'];
  return `${remove} ${what} and ${free} ${formatSize(freedBytes)}, leaving ${formatSize(keptBytes)}`;
}

export function collectionResult(collection: Collection, dryRun = false): Result {
  const { removed, droppedRefs, freedBytes, keptBytes, rowsLeft } = collection;
  const removedLayers = removed.filter(({ name }) => name !== 'index').length;
  const dropped = [...droppedRefs].map(([name, ref]) => {
    const { scope, folder } = ref.data as ProjectRef;
    const [kind] = name.split('/');
    if (!folder) return `the ${kind} of ${scope}`;
    return `the ${kind === 'lock' ? 'locked packages' : 'last build'} of ${folder} for ${scope}`;
  });
  return {
    json: { removedLayers, freedBytes, keptBytes, dropped, dryRun, rowsLeft },
    text: [
      ...dropped.map((what) => `${dryRun ? 'Would drop' : 'Dropped'} ${what}`),
      summary(count(removedLayers, 'layer'), collection, dryRun),
      ...(rowsLeft ? ['The disk is still too full for the index to record this. Free some space, and repeat it.'] : []),
    ],
  };
}

export async function run({ args, session }: Context): Promise<Result> {
  const maxBytes = args.parsed('max-size', parseSize);
  const cutoff = Date.now() - (args.parsed('older-than', parseDuration) ?? Infinity);
  const dryRun = args.flag('dry-run');
  const cache = args.value('cache');
  if (cache !== undefined) {
    const { pruneCache } = await import('../../sharing/sharing.ts');
    const pruned = await pruneCache(cache, '--cache', { cutoff, maxBytes, dryRun });
    return { json: { ...pruned, dryRun }, text: [summary(count(pruned.dropped.length, 'image'), pruned, dryRun)] };
  }
  const { store } = await session();
  const drop = (name: string, { usedAt }: { usedAt: number }): boolean => usedAt < cutoff && !isImport(name);
  return collectionResult(await collect(store, { dryRun, maxBytes, spare: isImport, drop }), dryRun);
}

/** An imported base cannot be made again, so only `clearcache` drops it. */
function isImport(refName: string): boolean {
  return refName.startsWith(importRef(''));
}

/** Shrinks the store to `cache_limit`, sparing what this run used. */
export async function enforceCacheLimit(
  { store, emit }: Session,
  limit: number,
  startedAt: number,
  addedNothing: boolean,
): Promise<void> {
  // Measuring takes a while, so a run that added nothing trusts an earlier one that was within the same limit.
  const withinLimit = keyOf(recipeOf('within-limit', [], { limit, results: store.results().length }));
  if (addedNothing && store.memo(withinLimit)) return;
  const { root } = store.layout;
  if (((await diskUsage([root])).get(root) ?? 0) <= limit) return store.putMemo(withinLimit, true);
  const { removed, freedBytes, keptBytes } = await collect(store, {
    maxBytes: limit,
    spare: (name, ref) => ref.usedAt >= startedAt || isImport(name),
  });
  emit({
    type: 'notice',
    text: `cache_limit: removed ${count(removed.length, 'layer')}, freed ${formatSize(freedBytes)}`,
  });
  if (keptBytes > limit)
    emit({
      type: 'warning',
      text: `what is in use takes ${formatSize(keptBytes)}, more than the cache_limit of ${formatSize(limit)}`,
    });
}
