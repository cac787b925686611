/** The five trials of some packages on one triplet. What has passed is stored, and what has failed never is. */
import { RUNTIME } from '../../../layers/sandbox/runtimes/index.ts';
import { keyOf, recipeOf } from '../../../layers/work/recipe.ts';
import { now } from '../../../store/clock.ts';
import type { Key } from '../../../store/digest.ts';
import type { LocalPackage } from '../../contracts/manager.ts';
import { PROGRAM } from '../../engine/session.ts';
import { PRIVATE_PACKAGES } from '../../roots/request.ts';
import { layersOf, toolsOf } from '../../roots/root.ts';
import { digestOfHostFile } from '../../roots/host-files.ts';
import { formatDuration } from '../../text/units.ts';
import type { From } from './earlier.ts';
import { TRIALS, type Check, type Result, type TrialName } from './names.ts';
import type { Site } from './testbed.ts';
import type { Verdict } from './verdict.ts';

/** With all that the trial took from the store, for a ref to hold. */
type Stored = Verdict & { holds: string[] };

export async function runTrials(
  site: Site,
  packages: LocalPackage[],
  from?: From,
  names: readonly TrialName[] = TRIALS,
): Promise<Check[]> {
  const { steps, base, brought, commands } = site;
  const sums = (some: LocalPackage[]): string[] => some.map(({ sha256 }) => sha256).sort();
  const common = {
    index: base.index.digest,
    packages: sums(packages),
    brought: sums(brought),
    runtime: RUNTIME.name,
    program: PROGRAM,
  };
  const earlier = from && [from.label, from.isWhole, from.files.map((file) => digestOfHostFile(steps, file))];
  const own = {
    install: {},
    run: { commands },
    services: { earlier },
    upgrade: { commands, earlier },
    remove: { commands },
  };
  const keyFor = (name: TrialName): Key =>
    keyOf(recipeOf(name, [...layersOf(base), ...toolsOf(base)], { ...common, ...own[name] }));
  for (const { sha256 } of packages) PRIVATE_PACKAGES.add(sha256);

  const checks = new Map<TrialName, Check>();
  const report = (name: TrialName, { status, message, log }: Result, cached: boolean, since: number): void => {
    const ms = Math.round(now() - since);
    checks.set(name, { name, status, message, log, cached, ms });
    steps.notice(`${name.padEnd(9)} ${status.padEnd(7)} ${cached ? 'before' : formatDuration(ms)}`);
  };
  for (const name of names) {
    const [since, stored] = [now(), await steps.recall<Stored>(keyFor(name), false)];
    for (const id of [keyFor(name), ...(stored?.holds ?? [])]) steps.hold(id);
    if (stored) report(name, stored, true, since);
  }
  const left = names.filter((name) => !checks.has(name));
  if (left.length > 0)
    await (
      await import('./conduct.ts')
    ).conduct(site, packages, from, left, (name, result, since) => {
      if (result.lasts) steps.store.putMemo(keyFor(name), { ...result, holds: [...steps.journal.holds] });
      report(name, result, false, since);
    });
  return names.map((name) => checks.get(name)!);
}
