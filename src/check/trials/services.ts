/** Under a booted systemd, each enabled unit starts, stays, outlasts an upgrade and a reboot, and stops on removal. */
import { splitPath } from '../../../layers/tree/entry.ts';
import { command } from '../../package/arrange.ts';
import { somePaths } from '../../package/tree.ts';
import { someOf } from '../../text/words.ts';
import { bootable, booted, putting, unitsIn } from './booting.ts';
import { pathsIn } from './changes.ts';
import type { Ran, Ready, Testbed } from './testbed.ts';
import {
  ENABLING,
  excuseIn,
  faultIn,
  givesWay,
  isEnabled,
  isHeldBack,
  isWorking,
  lackOf,
  parseStates,
  type State,
} from './units.ts';
import type { Earlier } from './upgrade.ts';
import { Failed, Unable, needless, passed, type Verdict } from './verdict.ts';

/** How many seconds a unit must last at first, and after each event. */
const [LONG, SHORT] = [4, 0.4];

/** The moments at which the units' states are noted. */
const MOMENTS = {
  started: {
    event: 'installing',
    hint: 'Check that its program, its user, its folders and its configuration are there.',
  },
  upgraded: {
    event: 'an upgrade',
    hint: 'The scripts must start it again, and must not disable it unless the package is removed.',
  },
  rebooted: {
    event: 'a reboot',
    hint: 'What a script puts in /run is gone by then. Use RuntimeDirectory= or a tmpfiles entry.',
  },
  removed: { event: 'removal', hint: 'Stop it in the script that runs before the files go.' },
};

const OF_SCRIPTS = 'Its scripts do more when systemd runs. Look at their calls of systemctl.';

interface Noted {
  unit: string;
  state: State;
  journal: string[];
  /** Why it is not at work. */
  fault?: string;
  /** The failure to throw for it. */
  failure(fault: string): Failed;
}

function notedAt(testbed: Testbed, ran: Ran, moment: keyof typeof MOMENTS): Noted[] {
  const { event, hint } = MOMENTS[moment];
  if (!ran.read(moment)) testbed.require({ ...ran, status: 1 }, `Under systemd, ${event}`, OF_SCRIPTS);
  const states = parseStates(ran.read(moment));
  return unitsIn(testbed).units.map((unit, place) => {
    const journal = ran.read(`${moment}.${unit}`).split('\n').filter(Boolean);
    const failure = (fault: string): Failed =>
      new Failed(`${unit} ${fault} after ${event}`, hint, { log: ran.log, lines: journal });
    const state = states[place] ?? {};
    return { unit, state, journal, fault: givesWay(state, states) ? undefined : faultIn(state), failure };
  });
}

/** The upgrade trial tells of an earlier version that cannot be had. This one then installs the same version twice. */
async function beforeUpgrade(testbed: Testbed, ready: Ready, earlier: () => Promise<Earlier>): Promise<Ready> {
  try {
    const { subjects } = await earlier();
    return subjects.length > 0 ? await testbed.prepare(ready.root, subjects) : ready;
  } catch (error) {
    if (error instanceof Failed || error instanceof Unable) return ready;
    throw error;
  }
}

/** Two systems side by side: one gets the packages afresh, and the other goes through their whole life. */
async function bootTwo(testbed: Testbed, earlier: () => Promise<Earlier>): Promise<[fresh: Ran, later: Ran]> {
  const ready = await bootable(testbed);
  const before = await beforeUpgrade(testbed, ready, earlier);
  const life = [
    ...[putting('old'), 'start_units', 'settle', putting('new')],
    // A unit may be new in this version.
    ...(testbed.site.trying.enablesUnits ? [] : ['start_units']),
    `note upgraded ${SHORT}`,
    'reboot',
    `note rebooted ${SHORT}`,
    `call_inside ${command('purge', ...testbed.subjects.map(({ name }) => name))}`,
    'note removed 0',
  ];
  const runs = [
    booted(testbed, ready, [putting('new'), 'start_units', `note started ${LONG}`], { new: ready.rest }),
    booted(testbed, before, life, { old: before.rest, new: ready.rest }),
  ] as const;
  // Neither may outlast the trial.
  await Promise.allSettled(runs);
  return Promise.all(runs);
}

/** An administrator will enable these, so they must have what they name. */
function requireStartable(testbed: Testbed, { stack }: Ran, disabled: Noted[]): void {
  const tree = testbed.treeOf(testbed.subjects, stack);
  for (const { unit, state } of disabled) {
    const text = tree.files.find(({ path }) => splitPath(path)[1] === unit)?.content.text ?? '';
    const lack = /^\s*(Exec)?Condition/m.test(text) ? undefined : lackOf(state, tree);
    if (lack)
      throw new Failed(
        `${unit} could not start once it is enabled: there is no ${lack}`,
        'Have the package create that, or correct the unit.',
      );
  }
}

function requireDisabled(testbed: Testbed, { stack }: Ran): void {
  const { units } = unitsIn(testbed);
  const system = testbed.treeOf([], stack);
  const left = pathsIn(stack.slice(-1)).filter(
    (path) => ENABLING.test(path) && units.includes(splitPath(path)[1]) && system.system.at(path),
  );
  if (left.length > 0)
    throw new Failed(
      `Under systemd, a purge leaves ${somePaths(left)} behind`,
      'A script that enables a unit needs one that disables it on removal.',
    );
}

function judgeLife(testbed: Testbed, later: Ran, started: Noted[]): void {
  const { stopsUnits, enablesUnits } = testbed.site.trying;
  const sameAt = (moment: keyof typeof MOMENTS): Noted[] =>
    notedAt(testbed, later, moment).filter(({ unit }) => started.some((one) => one.unit === unit));
  for (const { state, fault, failure } of sameAt('upgraded')) {
    if (!isEnabled(state)) throw failure('is no longer enabled');
    // Not every package has its task done again.
    if (fault && state.Type !== 'oneshot') throw failure(fault);
  }
  for (const { fault, failure } of sameAt('rebooted')) if (fault) throw failure(fault);
  for (const { state, failure } of sameAt('removed')) if (stopsUnits && isWorking(state)) throw failure('still runs');
  if (enablesUnits) requireDisabled(testbed, later);
}

export async function services(testbed: Testbed, earlier: () => Promise<Earlier>): Promise<Verdict> {
  const { units } = unitsIn(testbed);
  if (units.length === 0) return needless('it has no unit that starts at boot');
  const [fresh, later] = await bootTwo(testbed, earlier);

  const all = notedAt(testbed, fresh, 'started');
  const enabled = all.filter(({ state }) => isEnabled(state) || state.LoadState !== 'loaded');
  const disabled = all.filter((one) => !enabled.includes(one));
  requireStartable(testbed, fresh, disabled);
  const excused = enabled.filter(({ unit, state, fault, journal }) => fault && excuseIn(unit, state, journal));
  const others = enabled.filter((one) => !excused.includes(one));
  for (const { fault, failure } of others) if (fault) throw failure(fault);
  judgeLife(testbed, later, others);
  if (excused[0]) {
    const { unit, state, journal } = excused[0];
    throw new Unable(
      `${unit} needs what a bare container does not have: ${excuseIn(unit, state, journal)!.slice(0, 300)}`,
    );
  }
  // rpm and pacman go on after a script that fails.
  testbed.require(fresh, 'Under systemd, installing', OF_SCRIPTS);
  testbed.require(later, 'Under systemd, an upgrade or removal', OF_SCRIPTS);

  const tried = enabled.filter(({ state }) => !isHeldBack(state)).map(({ unit }) => unit);
  if (tried.length > 0) return passed(someOf(tried));
  return needless(
    enabled.length > 0 ? `the conditions of ${someOf(units)} do not hold here` : `it does not enable ${someOf(units)}`,
  );
}
