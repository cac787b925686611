/** `mplayer publish` for a project and one triplet: it is built, and checked as an upgrade of what the site has. */
import { outputsOf, SBOM_ENDING, type Output } from '../check/packages.ts';
import type { Terms } from '../check/checking.ts';
import type { Check } from '../check/trials/names.ts';
import { ecosystemOf } from '../ecosystems/index.ts';
import type { Arrival } from '../publish/site/admit.ts';
import type { Run } from '../stages/run.ts';
import { checkPacked } from './check.ts';
import { describe, packagesOf, type Packed } from './pipeline.ts';

export interface Extras {
  source: boolean;
  sbom: boolean;
}

/** What some packages are to upgrade, unless the site has them already. */
export type Earlier = (arrivals: Arrival[]) => Promise<Terms['from'] | 'published'>;

async function arrivalsOf(run: Run, packed: Packed, extras: Extras): Promise<Arrival[]> {
  const { steps, platform } = run;
  const format = await ecosystemOf(platform.triplet.type).repository();
  const isListed = ({ name }: Output): boolean => format.ending.test(name);
  const built = (await outputsOf(steps, packed.packages)).filter(isListed);
  const source = extras.source ? await (await import('./source-out/index.ts')).makeSourcePackage(run, packed) : [];
  const lists = packed.provided.flatMap(({ downloads }) => downloads.map(({ list }) => list));
  const sboms = extras.sbom
    ? await (await import('../publish/sbom.ts')).sbomsFor(steps, packed.root, built, lists)
    : [];
  const arrivals: Arrival[] = [];
  for (const { name, file } of [...built, ...source.filter(isListed)]) {
    const sbom = sboms.find((one) => one.name === name + SBOM_ENDING)?.file;
    arrivals.push({ file, identity: await format.identify(file), triplet: platform.triplet, isBuilt: true, sbom });
  }
  // Where a source package is a folder, that goes beside the main package.
  const main = arrivals.find(({ identity }) => identity.name === identity.source) ?? arrivals[0];
  if (main && !source.some(isListed))
    main.recipe = Object.fromEntries(source.map(({ name, file }) => [name.replace(/^[^/]*\//, ''), file]));
  return arrivals;
}

export async function buildForSite(
  run: Run,
  extras: Extras,
  terms: Terms,
  earlier: Earlier,
): Promise<{ arrivals: Arrival[]; checks?: Check[] }> {
  const packed = await packagesOf(run, await describe(run));
  const arrivals = await arrivalsOf(run, packed, extras);
  const from = await earlier(arrivals);
  if (from === 'published') return { arrivals };
  return { arrivals, checks: (await checkPacked(run, packed, { ...terms, from })).checks };
}
