/** Runs trials side by side, and words what comes of each. A cached check never loads this. */
import { now } from '../../../store/clock.ts';
import { needIds } from '../../../store/ids.ts';
import type { LocalPackage } from '../../contracts/manager.ts';
import { Reading, type Subject } from '../subject.ts';
import { earlierOf, type From } from './earlier.ts';
import { NOT_INSTALLED, type Result, type TrialName } from './names.ts';
import { install } from './install.ts';
import { remove } from './remove.ts';
import { run } from './run.ts';
import { services } from './services.ts';
import { Testbed, once, type Site } from './testbed.ts';
import { upgrade, type Earlier } from './upgrade.ts';
import { Failed, Unable, type Verdict } from './verdict.ts';

const TRIALS: Record<TrialName, (testbed: Testbed, earlier: () => Promise<Earlier>) => Promise<Verdict>> = {
  install,
  run,
  services,
  upgrade,
  remove,
};

function resultOf({ steps }: Site, error: unknown): Result {
  if (error instanceof Unable) return { status: 'skipped', message: error.message };
  if (!(error instanceof Failed)) throw error;
  const { log, lines = [] } = error.evidence;
  const stored = log && steps.store.putBlob(log.content());
  if (stored) steps.hold(stored);
  const message = [error.message, ...lines.map((line) => `| ${line.slice(0, 300)}`), error.hint].join('\n');
  return { status: 'failed', message, log: stored && steps.store.blobPath(stored) };
}

/** The sets that can be installed at once: all, or else each package with as many others as will go with it. */
async function setsAmong(testbed: Testbed): Promise<Subject[][]> {
  const { subjects, site } = testbed;
  const fits = async (some: Subject[]): Promise<boolean> =>
    !!(await testbed.offer(
      site.base,
      [],
      some.map(({ local }) => local),
    ));
  if (subjects.length === 1 || (await fits(subjects))) return [subjects];
  const sets: Subject[][] = [];
  for (const rival of subjects) {
    const others = subjects.filter((one) => one !== rival);
    if (await fits(others)) sets.push(others);
    if (subjects.every((one) => sets.some((set) => set.includes(one)))) return sets;
  }
  return [subjects];
}

/** A failure counts first, then a trial that could not run, and then one that had something to try. */
const joined = (results: Result[]): Result =>
  results.find(({ status }) => status === 'failed') ??
  results.find(({ lasts }) => !lasts) ??
  results.find(({ status }) => status === 'passed') ??
  results[0]!;

/** `earlier` gives the packages to upgrade from. */
async function attempt(name: TrialName, testbed: Testbed, earlier: () => Promise<Earlier>): Promise<Result> {
  try {
    if (name !== 'install') await testbed.installed();
  } catch (error) {
    if (error instanceof Failed) return { status: 'skipped', message: NOT_INSTALLED };
    throw error;
  }
  try {
    return { ...(await TRIALS[name](testbed, earlier)), lasts: true };
  } catch (error) {
    return resultOf(testbed.site, error);
  }
}

export async function conduct(
  site: Site,
  packages: LocalPackage[],
  from: From | undefined,
  names: TrialName[],
  report: (name: TrialName, result: Result, since: number) => void,
): Promise<void> {
  const [{ steps, base, trying, handover }, since] = [site, now()];
  needIds();
  steps.activity(`checking: ${names.join(', ')}`);
  const reading = new Reading(steps, base, trying, handover);
  const subjects: Subject[] = [];
  for (const local of packages) subjects.push(await reading.open(local));
  await steps.withWork('the check', async (work) => {
    const sets = await setsAmong(new Testbed(site, subjects, work));
    const testbeds = sets
      .map((set) => new Testbed(site, set, work))
      .map((testbed) => ({ testbed, earlier: once(() => earlierOf(testbed, reading, from)) }));
    const trials = names.map(async (name) => {
      const results: Result[] = [];
      for (const { testbed, earlier } of testbeds) results.push(await attempt(name, testbed, earlier));
      report(name, joined(results), since);
    });
    // The scratch folder must outlast every container.
    await Promise.allSettled(trials);
    await Promise.all(trials);
  });
}
