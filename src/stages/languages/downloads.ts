/** The step that holds what a lock file lists. Its key has the sums and no root, so triplets and projects share it. */
import { canonicalJson, keyOf, recipeOf } from '../../../layers/work/recipe.ts';
import type { Digest } from '../../../store/digest.ts';
import { MplayerError } from '../../../store/error.ts';
import type { Downloads } from '../../contracts/language.ts';
import type { Task } from '../../engine/task.ts';
import { LOCK_FILE } from '../../project/left-out.ts';
import { someOf } from '../../text/words.ts';
import { changesBetween, needsCredentials, rowOf, rowsIn } from './rows.ts';
import { digestsOf, roleOf, type Site } from './site.ts';

export function downloadsTask(site: Site, downloads: Downloads): Task {
  const { name, folder, items, facts, picks } = downloads;
  const rows = items.map(rowOf).sort(([a], [b]) => (a < b ? -1 : 1));
  const picker = picks
    ? { script: downloads.job.script, top: site.use.top, files: digestsOf(downloads.files) }
    : undefined;
  const recipe = recipeOf('deps', [], { downloads: folder, files: rows, facts, picker });
  const locked = site.run.empty.lock?.target.downloads;
  const role = roleOf(site, `${name} downloads`);
  const pinned = locked?.find(({ key }) => key === keyOf(recipe))?.digest;
  const unsummed = items.filter(({ sum }) => !sum).map((item) => `${item.name} ${item.version}`);

  /** For what has no sum, the digest in mplayer.lock is the only check. */
  function check(digest: Digest): void {
    if (!pinned || pinned === digest || unsummed.length === 0) return;
    throw new MplayerError(
      'wrong-checksum',
      `${LOCK_FILE} has other content for ${someOf(unsummed)} than has arrived`,
      { hint: 'Find out why it differs. If the download is right, run `mplayer lock`.' },
    );
  }
  const stored = pinned && unsummed.length > 0 ? site.run.steps.find(keyOf(recipe)) : undefined;
  return {
    role,
    force: stored && stored.digest !== pinned ? `${LOCK_FILE} has other content` : undefined,
    recipe,
    reads: [],
    needsCredentials,
    pinned,
    explain(recipes) {
      const before = recipes.at(-1);
      const changes = changesBetween(rowsIn(before), rows);
      return changes.length > 0 || canonicalJson(before?.picker) === canonicalJson(picker)
        ? changes
        : [`${downloads.from} changed`];
    },
    make: async (work) => ({ ...(await (await import('./fetch.ts')).fetchItems(site, work, downloads, role)), check }),
  };
}
