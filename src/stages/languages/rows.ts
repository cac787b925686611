/** The downloads that a recipe lists. */
import type { Recipe } from '../../../layers/work/recipe.ts';
import type { ResultRecord } from '../../../store/records.ts';
import type { Item } from '../../contracts/language.ts';
import { describeChange } from '../../engine/explain.ts';
import { sortedSet } from '../../text/words.ts';

export type Row = [path: string, sum: string, name?: string, version?: string];

export const rowOf = ({ path, origin = '', sum = origin, name, version, aside }: Item): Row =>
  aside ? [path, sum] : [path, sum, name, version];

export const rowsIn = (recipe?: Recipe): Row[] => (recipe?.files as Row[] | undefined) ?? [];

/** An earlier mplayer did not say, so its layers count as needing them. */
export const needsCredentials = ({ credentials }: ResultRecord): boolean => credentials !== false;

/** A lock file may have several versions of one name. Those that stay are no news. */
export function changesBetween(before: Row[], after: Row[]): string[] {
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
