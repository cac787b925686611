/** Each program starts, each library and plugin links, each module loads, and the user's commands end well. */
import { somePaths, type Tree } from '../../package/tree.ts';
import { count, someOf } from '../../text/words.ts';
import { namesIn } from '../subject.ts';
import { passWhenBooted } from './booting.ts';
import { unlinkedAmong } from './linking.ts';
import { cureFor } from './missing.ts';
import { closedIn, objectsOf, probesOf, type Probe } from './probes.ts';
import { commandsOf, probe } from './probing.ts';
import type { Testbed } from './testbed.ts';
import { Failed, needless, passed, type Verdict } from './verdict.ts';

/** Each search may install several packages. */
const MOST_SEARCHES = 4;

/** Each costs a run of the solver. */
const MOST_OPTIONAL = 8;

interface Broken {
  probe: Probe;
  fault: string;
  said: string;
}

const used = new WeakMap<Testbed, ReturnType<typeof probe>>();

/** The installed packages after their programs have run. */
export function afterUse(testbed: Testbed): ReturnType<typeof probe> {
  const use = async (): ReturnType<typeof probe> => {
    const { stack } = await testbed.installed();
    return probe(testbed, stack, [...probesOf(testbed.treeOf(testbed.subjects, stack)), ...commandsOf(testbed)]);
  };
  if (!used.has(testbed)) used.set(testbed, use());
  return used.get(testbed)!;
}

/** Whether one of the packages that `weak` names is the cure, or brings it. */
async function isOptional(testbed: Testbed, { probe: one, said }: Broken, weak: string[]): Promise<boolean> {
  const cure = await cureFor(testbed, one, said);
  if (!cure) return false;
  const lacking = new Set(cure.packages.filter((name) => !weak.includes(name)));
  for (const name of weak.slice(0, MOST_OPTIONAL))
    if (lacking.size > 0)
      for (const brought of (await testbed.offer(testbed.site.base, [name])) ?? []) lacking.delete(brought.name);
  return lacking.size === 0;
}

/** Those that still fail with the packages that are recommended, suggested or enhanced. */
async function withoutOptional(testbed: Testbed, broken: Broken[]): Promise<Broken[]> {
  const weak = testbed.subjects.flatMap((one) => namesIn(one, 'recommends', 'suggests', 'enhances'));
  const left: Broken[] = [];
  const cured = new Set<string>();
  for (const one of broken) {
    // After the first that stays broken, the trial fails anyway.
    const isWorthTrying = weak.length > 0 && left.length === 0;
    if (cured.has(one.fault) || (isWorthTrying && (await isOptional(testbed, one, weak)))) cured.add(one.fault);
    else left.push(one);
  }
  return left;
}

async function failure(testbed: Testbed, broken: Broken[]): Promise<Failed> {
  const { site } = testbed;
  const kinds = [...new Map(broken.toReversed().map((one) => [one.fault, one])).values()].reverse();
  const remedies = new Set<string>();
  for (const { probe: one, said } of kinds.slice(0, MOST_SEARCHES)) {
    const cure = await cureFor(testbed, one, said);
    const lines = cure?.packages.map((name) => site.dependsLine(name)).join(' and ');
    if (cure) remedies.add(`It works with ${someOf(cure.packages)}, for ${someOf(cure.lacked)}. Add ${lines}`);
  }
  const [first, ...others] = broken as [Broken];
  const more = others.map((one: Broken) => one.probe.title);
  return new Failed(
    `${first.probe.title} fails: ${first.fault}${more.length > 0 ? `\nSo ${more.length > 1 ? 'do' : 'does'} ${someOf(more, 5)}` : ''}`,
    [...remedies].join('\n') ||
      `No package of ${site.steps.name} was found to cure that. Look for a file that the package should have.`,
    {
      lines: first.said
        .trimEnd()
        .split('\n')
        .slice(-6)
        .filter((line) => line && !first.fault.includes(line)),
    },
  );
}

function requireReadable(tree: Tree): void {
  const closed = closedIn(tree);
  if (closed.length > 0)
    throw new Failed(
      `Only root may read ${somePaths(closed, 5)}`,
      "Set the modes when the files are installed, so that the builder's umask does not decide them.",
    );
}

function summaryOf(probes: Probe[], objects: number, optional: Broken[]): string {
  const nouns = { start: 'program', load: 'module', own: 'command' };
  const tried = Object.entries(nouns).map(([kind, noun]) =>
    count(probes.filter((one) => one.kind === kind).length, noun),
  );
  const counts = [...tried, count(objects, 'linked file')].filter((text) => !text.startsWith('0')).join(', ');
  const titles = optional.map((one) => one.probe.title);
  return titles.length > 0 ? `${counts}; ${someOf(titles, 3)} only with what it recommends or suggests` : counts;
}

export async function run(testbed: Testbed): Promise<Verdict> {
  const { stack } = await testbed.installed();
  const tree = testbed.treeOf(testbed.subjects, stack);
  const objects = objectsOf(tree);
  requireReadable(tree);
  const [{ all }, unlinked] = await Promise.all([afterUse(testbed), unlinkedAmong(testbed, stack, objects)]);
  if (all.length + objects.length === 0) return needless('it has no program, library or module');

  const failing = all.flatMap(({ probe: one, fault, outcomes }) =>
    fault ? { probe: one, fault, said: outcomes[0]!.said } : [],
  );
  const isNew = ({ probe: { title } }: Pick<Broken, 'probe'>): boolean =>
    !failing.some((one) => one.probe.words[0] === title);
  const automatic = [
    ...failing.filter((one) => one.probe.kind !== 'own'),
    ...unlinked.filter(isNew).map((one) => ({ ...one, said: one.fault })),
  ];
  const commands = failing.filter((one) => one.probe.kind === 'own');
  // A package whose every program fails is of no use without those, unless it says that it only adds to another.
  const works =
    all.some(({ probe: { kind }, fault }) => (kind === 'start' || kind === 'load') && !fault) ||
    automatic.length < objects.length ||
    testbed.subjects.some((one) => one.relations.enhances);
  const needed = works ? await withoutOptional(testbed, automatic) : automatic;
  const broken = [...needed, ...(commands.length > 0 && !(await passWhenBooted(testbed)) ? commands : [])];
  if (broken.length > 0) throw await failure(testbed, broken);
  const probes = all.map((one) => one.probe);
  return passed(summaryOf(probes, objects.length, automatic));
}
