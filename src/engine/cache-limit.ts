import { collect } from '../../store/collect.ts';
import { diskUsage } from '../../store/disk-usage.ts';
import { keyOf, recipeOf } from '../../layers/work/recipe.ts';
import type { Session } from './session.ts';
import { formatSize } from '../text/units.ts';
import { count } from '../text/words.ts';
import { importRef } from './refs.ts';

/** An imported base cannot be made again, so only `clearcache` drops it. */
export function isImport(refName: string): boolean {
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
