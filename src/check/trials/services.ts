/** Under a booted systemd, each enabled unit starts, stays, outlasts an upgrade and a reboot, and stops on removal. */
import { systemdRuns } from '../../../layers/sandbox/limits/scope.ts';
import { hasCode } from '../../../store/error.ts';
import { ROOTLESS } from '../../../store/ids.ts';
import type { Package } from '../../contracts/manager.ts';
import { command } from '../../package/arrange.ts';
import { someOf } from '../../text/words.ts';
import type { Subject } from '../subject.ts';
import bootScript from './boot.sh';
import type { Ran, Ready, Testbed } from './testbed.ts';
import { faultIn, isEnabled, isHeldBack, isRunning, parseStates, unitsOf, type State } from './units.ts';
import { Failed, Unable, needless, passed, type Verdict } from './verdict.ts';

/** How many seconds a unit must last at first, and after each event. */
const [LONG, SHORT] = [4, 0.4];

/** Any limit has the user's systemd make a scope, within which the job may make cgroups. */
const PROCESSES = 32768;

const NO_CGROUP = ROOTLESS
  ? 'systemd needs a cgroup that belongs to you. Log in under a systemd with cgroup v2 and dbus-user-session, or use sudo'
  : 'systemd needs cgroup v2, and may not write to it here. In a container, use a privileged one';

const unitsIn = ({ subjects }: Testbed): ReturnType<typeof unitsOf> => unitsOf(subjects.flatMap(({ nodes }) => nodes));

/** The base with an init, and then the packages' dependencies. */
async function prepare(testbed: Testbed): Promise<Ready> {
  const { base, trying, steps } = testbed.site;
  if (base.platform.cpu && base.platform.triplet.architecture !== 'i386')
    throw new Unable('systemd does not boot under emulation');
  const root = await testbed.withPackages(base, trying.init);
  if (!root) throw new Unable(`${steps.name} has no systemd`);
  const plain = await testbed.ready();
  const there = (await testbed.offer(base, trying.init))!.map(({ sha256 }) => sha256);
  const isMet = plain.all.every((one) => plain.rest.includes(one) || there.includes(one.sha256));
  return isMet && plain.rest.length === testbed.subjects.length
    ? { ...plain, root, stack: await testbed.stackOf(root) }
    : testbed.prepare(root, testbed.subjects);
}

/** Boots, and runs some lines with the functions of boot.sh. */
async function booted(
  testbed: Testbed,
  { stack }: Ready,
  lines: string,
  sets: Record<string, Package[]>,
): Promise<Ran> {
  const [{ units, enable }, { trying, steps, commands }] = [unitsIn(testbed), testbed.site];
  const listOf = (names: string[]): string => names.map((name) => `${name}\n`).join('');
  const files = { units: listOf(units), enable: listOf(trying.enablesUnits ? [] : enable) };
  const { bounds } = steps.session;
  const scoped =
    ROOTLESS && systemdRuns()
      ? { ...bounds, limits: { ...bounds.limits, pids: bounds.limits.pids || PROCESSES } }
      : bounds;
  const job = { script: `${bootScript}\nboot\n${lines}`, args: commands, files, privileged: true };
  const ran = await testbed.run(stack, job, sets, scoped).catch((error: unknown) => {
    throw hasCode(error, 'limit-unenforced') ? new Unable(NO_CGROUP) : error;
  });
  const unable = ran.read('unable').trim();
  if (unable) throw new Unable(unable === 'cgroup' ? NO_CGROUP : `${steps.name} cannot be booted: ${unable}`);
  return ran;
}

const putting = (set: string): string => `call_inside put "$SETS"/${set}/*\n`;

/** For the user's commands that fail without the packages' services. */
export async function passWhenBooted(testbed: Testbed): Promise<boolean> {
  if (unitsIn(testbed).units.length === 0) return false;
  try {
    const ready = await prepare(testbed);
    const lines = `${putting('new')}start_units\nnote started 1\nfor text; do inside sh -c "$text"; done`;
    return (await booted(testbed, ready, lines, { new: ready.rest })).status === 0;
  } catch (error) {
    if (error instanceof Unable) return false;
    throw error;
  }
}

const HINTS: Record<string, [when: string, hint: string]> = {
  started: ['after installing', 'Check that its program, its user, its folders and its configuration are there.'],
  upgraded: [
    'after an upgrade',
    'The scripts must start it again, and must not disable it unless the package is removed.',
  ],
  rebooted: [
    'after a reboot',
    'What a script puts in /run is gone by then. Use RuntimeDirectory= or a tmpfiles entry.',
  ],
  removed: ['after removal', 'Stop it in the script that runs before the files go.'],
};

export async function services(testbed: Testbed, earlier: () => Promise<Subject[]>): Promise<Verdict> {
  const [{ units }, { subjects, site }] = [unitsIn(testbed), testbed];
  if (units.length === 0) return needless('it has no unit that starts at boot');
  await testbed.installed();
  const ready = await prepare(testbed);
  const old = await earlier();
  // The upgrade trial tells of an earlier version that cannot be installed.
  const before =
    old.length === 0
      ? ready
      : await testbed.prepare(ready.root, old).catch((error: unknown) => {
          if (error instanceof Failed) return ready;
          throw error;
        });
  const life = [
    `${putting('old')}start_units\nsettle\n${putting('new')}`,
    // A unit that is new in this version.
    `${site.trying.enablesUnits ? '' : 'start_units\n'}note upgraded ${SHORT}\nreboot\nnote rebooted ${SHORT}`,
    `call_inside ${command('purge', ...subjects.map(({ name }) => name))}note removed 0`,
  ];
  const runs = [
    booted(testbed, ready, `${putting('new')}start_units\nnote started ${LONG}`, { new: ready.rest }),
    booted(testbed, before, life.join('\n'), { old: before.rest, new: ready.rest }),
  ] as const;
  await Promise.allSettled(runs);
  const [fresh, later] = await Promise.all(runs);

  const statesAt = (ran: Ran, moment: string): State[] => {
    if (!ran.read(moment))
      testbed.require(
        { ...ran, status: 1 },
        `Under systemd, the package manager ${HINTS[moment]![0].replace('after', 'for')}`,
        HINTS[moment]![1],
      );
    return parseStates(ran.read(moment));
  };
  const first = statesAt(fresh, 'started');
  const places = units
    .map((_, place) => place)
    .filter((place) => isEnabled(first[place] ?? {}) || first[place]?.LoadState !== 'loaded');
  const judge = (ran: Ran, moment: string, faultOf: (state: State, place: number) => string | undefined): void => {
    const states = statesAt(ran, moment);
    for (const place of places) {
      const [fault, [when, hint]] = [faultOf(states[place] ?? {}, place), HINTS[moment]!];
      const lines = ran.read(`${moment}.${units[place]}`).split('\n').filter(Boolean);
      if (fault) throw new Failed(`${units[place]} ${fault} ${when}`, hint, { log: ran.log, lines });
    }
  };
  judge(fresh, 'started', faultIn);
  // Not every package starts its units itself.
  const wasAtWork = (place: number): boolean => first[place]!.Type !== 'oneshot';
  judge(later, 'upgraded', (state, place) =>
    isEnabled(state) ? (wasAtWork(place) ? faultIn(state) : undefined) : 'is no longer enabled',
  );
  judge(later, 'rebooted', faultIn);
  const works = (state: State): boolean => isRunning(state) && state.SubState !== 'exited';
  judge(later, 'removed', (state) => (site.trying.stopsUnits && works(state) ? 'still runs' : undefined));

  const tried = places.filter((place) => !isHeldBack(first[place]!)).map((place) => units[place]!);
  if (tried.length > 0) return passed(someOf(tried));
  return needless(
    places.length > 0 ? `the conditions of ${someOf(units)} do not hold here` : `it does not enable ${someOf(units)}`,
  );
}
