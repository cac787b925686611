/**
 * A build that differs from the last only in its stamps has nothing to compile. So what the compiler has added to its
 * cache is kept in a layer, which is only a shortcut: it stays on this machine, and no key holds its digest.
 */
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { keyOf, recipeOf } from '../../../layers/work/recipe.ts';
import type { Made } from '../../../layers/work/seal.ts';
import type { Work } from '../../../layers/work/work.ts';
import { lstat } from '../../../store/files.ts';
import type { Layer } from '../../../store/store.ts';
import type { BuildAction } from '../../contracts/format.ts';
import type { Planned } from '../../engine/planned.ts';
import { Building } from '../../engine/ways.ts';
import { foldersTo } from '../../package/tree.ts';
import type { Run } from '../run.ts';

export interface Relinking {
  /** For the top of the build's stack. */
  layers(): Layer[];
  /** Takes the cache out of what a good build has written. */
  keep(upper: string, epoch: number): Promise<void>;
}

/** `reads` are the root's layers and the source. A build that is to prove something compiles it all. */
export function relinkingOf(
  { steps, options }: Run,
  { relinks, job }: BuildAction,
  reads: Planned[],
): Relinking | undefined {
  const stamps = relinks && job.files?.[relinks.file];
  if (typeof stamps !== 'string' || stamps.trim() === '' || options.way !== Building) return undefined;
  const recipe = recipeOf('compiled', reads, { cache: relinks!.cache });
  const cache = relinks!.cache.slice(1);
  steps.hold(keyOf(recipe));
  const layers = (): Layer[] => [steps.find(keyOf(recipe)) ?? []].flat();

  async function keep(upper: string, epoch: number): Promise<void> {
    // A symlink on the way would lead to the host.
    const isThere = [...foldersTo(cache), cache].every((folder) => lstat(join(upper, folder))?.isDirectory());
    if (!isThere || layers().length > 0) return;
    async function make({ folder }: Work): Promise<Made> {
      const tree = join(folder, 'compiled');
      fs.mkdirSync(dirname(join(tree, cache)), { recursive: true });
      fs.renameSync(join(upper, cache), join(tree, cache));
      return { tree, epoch };
    }
    await steps.aside().step({ role: 'files', kind: 'source', recipe, reads: [], make });
  }
  return { layers, keep };
}
