/** Caches that are folders: keeping them out of the source, and pruning them. */
import fs from 'node:fs';
import { LayoutImages, isLayout, isVacant } from '../../layers/oci/layout.ts';
import { pruneLayout, type PruneOptions, type Pruned } from '../../layers/oci/prune.ts';
import { expectedError, usageError } from '../../store/error.ts';
import { ifPresent } from '../../store/files.ts';
import { handOver } from '../stages/outputs.ts';
import { cacheAt, type Caches } from './sharing.ts';

/**
 * CI systems want a cache's folder inside the project, where it must not count as source. Only a layout is such a
 * folder, or a place where this run will make one: a mistyped name must not take the project's files out of its build.
 */
export function layoutsAmong({ from, to }: Caches): string[] {
  return [...from, ...to].flatMap((cache) =>
    cache.kind === 'layout' && (isLayout(cache.folder) || (to.includes(cache) && isVacant(cache.folder)))
      ? [ifPresent(() => fs.realpathSync(cache.folder)) ?? cache.folder]
      : [],
  );
}

export async function pruneCache(text: string, where: string, options: PruneOptions): Promise<Pruned> {
  const cache = cacheAt(text, where);
  if (cache.kind !== 'layout')
    throw usageError(`${where}: only an oci: folder can be pruned`, 'For a registry, use its own clean-up rules.');
  try {
    return await pruneLayout(new LayoutImages(cache.folder, handOver), options);
  } catch (thrown) {
    const error = expectedError(thrown);
    throw error ? Object.assign(error, { message: `Cannot prune ${cache.name}: ${error.message}` }) : thrown;
  }
}
