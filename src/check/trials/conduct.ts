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
  services: (testbed, earlier) =>
    services(testbed, () =>
      earlier().then(
        ({ subjects }) => subjects,
        (error: unknown) => (error instanceof Unable ? [] : Promise.reject(error as Error)),
      ),
    ),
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

/** The worst counts. */
function joined(results: Result[]): Result {
  const worst = ['failed', 'passed', 'skipped'].flatMap((status) => results.filter((one) => one.status === status))[0]!;
  return results.find((one) => one.status === 'failed' || !one.lasts) ?? worst;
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
      for (const { testbed, earlier } of testbeds) {
        const isIn =
          name === 'install' ||
          (await testbed.installed().then(
            () => true,
            () => false,
          ));
        results.push(
          isIn
            ? await TRIALS[name](testbed, earlier).then(
                (verdict): Result => ({ ...verdict, lasts: true }),
                (error: unknown) => resultOf(site, error),
              )
            : { status: 'skipped', message: NOT_INSTALLED },
        );
      }
      report(name, joined(results), since);
    });
    // The scratch folder must outlast every container.
    await Promise.allSettled(trials);
    await Promise.all(trials);
  });
}
