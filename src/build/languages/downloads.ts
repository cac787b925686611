/** The step that holds what a lock file lists. Its key has the sums and no root, so triplets and projects share it. */
import { canonicalJson, keyOf, recipeOf, type Recipe } from '../../../layers/work/recipe.ts';
import type { Downloads, Item } from '../../contracts/language.ts';
import { describeChange } from '../../engine/explain.ts';
import type { Task } from '../../engine/task.ts';
import { sortedSet } from '../../text/words.ts';
import { digestsOf, roleOf, type Site } from './site.ts';

/** As recipes have it. */
export type Row = [path: string, sum: string, name?: string, version?: string];

export const rowOf = ({ path, sum = '', name, version, aside }: Item): Row =>
  aside ? [path, sum] : [path, sum, name, version];

export const rowsIn = (recipe?: Recipe): Row[] => (recipe?.files as Row[] | undefined) ?? [];

/** A lock file may have several versions of one name. Those that stay are no news. */
function changesBetween(before: Row[], after: Row[]): string[] {
  function only(rows: Row[], others: Row[]): Map<string, string[]> {
    const [same, versions] = [new Set(others.map(String)), new Map<string, string[]>()];
    for (const [, , name, version] of rows.filter((row) => row[2] && !same.has(String(row))))
      versions.set(name!, [...(versions.get(name!) ?? []), version!]);
    return versions;
  }
  const [gone, come] = [only(before, after), only(after, before)];
  const changes = sortedSet([...gone.keys(), ...come.keys()]).map((name) => ({
    name,
    from: gone.get(name)?.join(' and '),
    to: come.get(name)?.join(' and '),
  }));
  return changes.sort((a, b) => Number(!a.from || !a.to) - Number(!b.from || !b.to)).map(describeChange);
}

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
