/** The step that holds what a lock file lists. Its key has the sums and no root, so triplets and projects share it. */
import { canonicalJson, keyOf, recipeOf } from '../../../layers/work/recipe.ts';
import type { Downloads } from '../../contracts/language.ts';
import type { Task } from '../../engine/task.ts';
import { changesBetween, rowOf, rowsIn } from './rows.ts';
import { digestsOf, roleOf, type Site } from './site.ts';

export function downloadsTask(site: Site, downloads: Downloads): Task {
  const { name, folder, items, facts, picks } = downloads;
  const rows = items.map(rowOf).sort(([a], [b]) => (a < b ? -1 : 1));
  const picker = picks
    ? { script: downloads.job.script, top: site.use.top, files: digestsOf(downloads.files) }
    : undefined;
  const recipe = recipeOf('deps', [], { downloads: folder, files: rows, facts, picker });
  const locked = site.run.empty.lock?.target.downloads;
  return {
    role: roleOf(site, `${name} downloads`),
    recipe,
    reads: [],
    pinned: locked && locked.find(({ key }) => key === keyOf(recipe))?.digest,
    explain(recipes) {
      const before = recipes.at(-1);
      const changes = changesBetween(rowsIn(before), rows);
      return changes.length > 0 || canonicalJson(before?.picker) === canonicalJson(picker)
        ? changes
        : [`${downloads.from} changed`];
    },
    make: async (work) => (await import('./fetch.ts')).fetchItems(site, work, downloads),
  };
}
