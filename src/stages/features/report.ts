/** Tells which features a package has, and what they add to its dependencies. */
import { recipeOf } from '../../../layers/work/recipe.ts';
import type { Feature, ReportedFeature } from '../../contracts/feature.ts';
import type { Search } from '../../contracts/format.ts';
import type { Need } from '../../contracts/need.ts';
import type { Planned } from '../../engine/planned.ts';
import { PROGRAM } from '../../engine/session.ts';
import type { Steps } from '../../engine/steps.ts';
import { MANIFEST_FILE } from '../../project/left-out.ts';
import type { Finding } from '../../roots/lock-file.ts';
import { layersOf, type Root } from '../../roots/root.ts';
import { someOf, sortedSet } from '../../text/words.ts';

const WHY = {
  without: `by ${MANIFEST_FILE}`,
  unwanted: 'as being for tests, examples or developers',
  rival: 'for a rival',
  conflict: 'for a conflict with the rest',
  unusable: "as the build does not take the distribution's",
  absent: 'for want of a package',
};

const needsOf = (features: Feature[]): string[] => features.map(({ need }) => need);

function lineOf(same: ReportedFeature[]): string {
  const [packages, adds] = [same[0]!.packages, sortedSet(same.flatMap((one) => one.adds ?? []))];
  const named = needsOf(same).filter((need) => !need.startsWith('header('));
  const means = packages ? ` with ${packages.join(', ')}` : '';
  return `turned on ${someOf(named.length > 0 ? named : needsOf(same), 3)}${means}${adds.length > 0 ? `, which adds ${adds.join(', ')} to the dependencies` : ''}`;
}

function tell({ notice, warn }: Steps, features: ReportedFeature[]): void {
  const on = features.filter(({ off }) => !off);
  const nameOf = ({ need, packages }: Feature): string => packages?.[0] ?? need;
  for (const name of new Set(on.map(nameOf))) notice(lineOf(on.filter((one) => nameOf(one) === name)));
  for (const [reason, why] of Object.entries(WHY)) {
    const some = features.filter(({ off, leaks }) => off === reason && !leaks);
    if (some.length > 0) notice(`left off ${why}: ${someOf(needsOf(some), 12)}`);
  }
  const broken = needsOf(features.filter(({ off }) => off === 'broke'));
  if (broken.length > 0)
    warn(
      `dropped ${broken.join(', ')}, with which the build fails. Naming that under [build] without in ${MANIFEST_FILE} spares the attempts`,
    );
  for (const { need } of features.filter(({ leaks }) => leaks))
    warn(
      `the build still gets ${need}, which another package brings. One of the project's own settings in build.options may keep it off`,
    );
}

async function warnOfUnmatched(steps: Steps, without: string[], features: Feature[]): Promise<void> {
  for (const entry of without.filter((one) => !features.some(({ by }) => by === one))) {
    const { nearest } = await import('../../text/suggest.ts');
    const inner = (need: string): string => need.replace(/^\w+\((.*)\)$/, '$1');
    const known = needsOf(features);
    const meant =
      nearest(entry, known) ?? known.find((need) => inner(need) === nearest(inner(entry), known.map(inner)));
    const on = needsOf(features.filter(({ off }) => !off));
    const advice = meant
      ? `Did you mean ${meant}?`
      : on.length > 0
        ? `These are on: ${someOf(on, 12)}`
        : 'mplayer has turned none on';
    steps.warn(`${MANIFEST_FILE}: build.without has ${entry}, which is no optional feature of this build. ${advice}`);
  }
}

interface Result {
  root: Root;
  built: Planned;
  found: readonly Finding[];
}

async function withAdds(
  steps: Steps,
  { root, built }: Result,
  features: Feature[],
  required: Need[],
): Promise<ReportedFeature[]> {
  if (!features.some(({ need, off }) => !off && !/^(option|command)\(/.test(need))) return features;
  const stack = [...layersOf(root), built];
  return steps.memo({
    recipe: recipeOf('what features add', stack, { features, required, program: PROGRAM }),
    reads: stack,
    shared: true,
    answer: async () => (await import('./adds.ts')).withAdds(steps, root, built, features, required),
  });
}

export async function reportFeatures(
  steps: Steps,
  result: Result,
  search: Search | undefined,
  features: Feature[],
): Promise<ReportedFeature[]> {
  const required = sortedSet([...result.found, ...(search?.wants ?? [])].map(({ need }) => need)) as Need[];
  const reported = await withAdds(steps, result, features, required);
  tell(steps, reported);
  await warnOfUnmatched(steps, search?.without ?? [], features);
  return reported;
}
