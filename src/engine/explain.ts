/** The reason for a miss: how a recipe differs from the one that the same step had last time. */
import { isDeepStrictEqual } from 'node:util';
import type { FileContent, Job } from '../../layers/sandbox/job.ts';
import type { Recipe } from '../../layers/work/recipe.ts';
import { someOf, sortedSet } from '../text/words.ts';

/** A package as recipes name it. */
export type PackageRow = [name: string, version: string, architecture: string, sha256: string];

export function packageRows(recipe: Recipe | undefined): PackageRow[] {
  return (recipe?.packages as PackageRow[] | undefined) ?? [];
}

export interface PackageChange {
  name: string;
  from?: string;
  to?: string;
}

export function comparePackages(before: PackageRow[], after: PackageRow[]): PackageChange[] {
  const [old, fresh] = [before, after].map((rows) => new Map(rows.map((row) => [row[0], row]))) as [
    Map<string, PackageRow>,
    Map<string, PackageRow>,
  ];
  return sortedSet([...old.keys(), ...fresh.keys()])
    .filter((name) => !isDeepStrictEqual(old.get(name), fresh.get(name)))
    .map((name) => ({ name, from: old.get(name)?.[1], to: fresh.get(name)?.[1] }));
}

export function describeChange({ name, from, to }: PackageChange): string {
  if (from === undefined) return `added ${name} ${to}`;
  if (to === undefined) return `removed ${name} ${from}`;
  return from === to ? `${name} ${to} has other content` : `${name} ${from} → ${to}`;
}

/** Those that the user named come first: the rest only follow from them. */
export function describePackages(before: PackageRow[], after: PackageRow[], named: string[] = []): string[] {
  const asked = new Set(named.flatMap((text) => text.split(/[\s|()<>=]+/)));
  const rank = ({ name, to }: PackageChange): number => (asked.has(name) ? 0 : to === undefined ? 2 : 1);
  return comparePackages(before, after)
    .sort((a, b) => rank(a) - rank(b))
    .map(describeChange);
}

function changedEntries<Value>(
  before: Record<string, Value> = {},
  after: Record<string, Value> = {},
): [string, Value | undefined, Value | undefined][] {
  const names = sortedSet([...Object.keys(before), ...Object.keys(after)]);
  return names
    .filter((name) => !isDeepStrictEqual(before[name], after[name]))
    .map((name) => [name, before[name], after[name]]);
}

function describeValues(
  before: Record<string, unknown> | undefined,
  after: Record<string, unknown> | undefined,
): string[] {
  return changedEntries(before, after).map(([name, was, now]) => `${name} ${was ?? 'unset'} → ${now ?? 'unset'}`);
}

function describeJobs(before: Job, after: Job): string[] {
  const files = changedEntries<FileContent>(before.files, after.files).map(
    ([name, was, now]) => `${name} ${!was ? 'added' : !now ? 'removed' : 'changed'}`,
  );
  return [
    ...describeValues(before.env, after.env),
    ...(Boolean(before.network) === Boolean(after.network) ? [] : [`network turned ${after.network ? 'on' : 'off'}`]),
    ...files,
  ];
}

export const MPLAYER_CHANGED = 'mplayer changed';

/** The inputs that mplayer writes itself: its scripts, their settings, and the paths that it leaves out. */
const MPLAYERS_OWN = ['job', 'bootstrap', 'exclude', 'trials', 'scriptFailure', 'records', 'version'];

/**
 * How two recipes differ in their own inputs. Parents and packages are described apart. `upgraded` says that another
 * mplayer wrote the first.
 */
export function describeInputs(before: Recipe, after: Recipe, upgraded: boolean): string[] {
  // A stored recipe has been through JSON, which drops what is undefined.
  const own = ({ parents, packages, files, ...rest }: Recipe): Record<string, unknown> =>
    JSON.parse(JSON.stringify(rest));
  const changed = changedEntries(own(before), own(after));
  const known = changed.flatMap(([name, was, now]) => {
    if (name === 'facts') return describeValues(was as Record<string, unknown>, now as Record<string, unknown>);
    if (name === 'job' && was && now) {
      // Another script takes other variables and files, which are no news to the user.
      return upgraded && (was as Job).script !== (now as Job).script ? [] : describeJobs(was as Job, now as Job);
    }
    if (name === 'remove') return [`removes ${(now as string[] | undefined)?.join(', ') || 'nothing'}`];
    if (name === 'tools') return ['the tools root changed'];
    return typeof (now ?? was) === 'object' ? [] : describeValues({ [name]: was }, { [name]: now });
  });
  if (upgraded && changed.some(([name]) => MPLAYERS_OWN.includes(name))) return [MPLAYER_CHANGED, ...known];
  return known.length === 0 && changed.length > 0 ? ["the step's commands or tools changed"] : known;
}

export function joinChanges(changes: string[]): string {
  return someOf(changes, 6);
}
