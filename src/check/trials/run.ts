/** Each program starts, each library and plugin links, each module loads, and the user's commands end well. */
import { count, someOf } from '../../text/words.ts';
import { namesIn } from '../subject.ts';
import { unlinkedAmong } from './linking.ts';
import { cureFor } from './missing.ts';
import { objectsOf, probesOf, type Probe } from './probes.ts';
import { commandsOf, probe } from './probing.ts';
import { passWhenBooted } from './services.ts';
import type { Testbed } from './testbed.ts';
import { Failed, needless, passed, type Verdict } from './verdict.ts';

/** Each search may install several packages. */
const MOST_SEARCHES = 4;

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

/** Those that still fail with the packages that are recommended or suggested. */
async function withoutOptional(testbed: Testbed, broken: Broken[]): Promise<Broken[]> {
  const weak = testbed.subjects.flatMap((one) => namesIn(one, 'recommends', 'suggests'));
  const left: Broken[] = [];
  const cured = new Set<string>();
  for (const one of broken) {
    const cure =
      cured.has(one.fault) || (weak.length > 0 && left.length === 0 && (await cureFor(testbed, one.probe, one.said)));
    if (cure === true || (cure && cure.packages.every((name) => weak.includes(name)))) cured.add(one.fault);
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

export async function run(testbed: Testbed): Promise<Verdict> {
  const { stack } = await testbed.installed();
  const objects = objectsOf(testbed.treeOf(testbed.subjects, stack));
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
  // A package whose every program fails is of no use without those.
  const works = all.some(({ probe: one, fault }) => one.kind !== 'own' && !fault) || automatic.length < objects.length;
  const needed = works ? await withoutOptional(testbed, automatic) : automatic;
  const broken = [...needed, ...(commands.length > 0 && !(await passWhenBooted(testbed)) ? commands : [])];
  if (broken.length > 0) throw await failure(testbed, broken);
  const counts = { start: 'program', load: 'module', own: 'command' };
  const tried = Object.entries(counts).map(([kind, noun]) =>
    count(all.filter((one) => one.probe.kind === kind).length, noun),
  );
  const optional =
    automatic.length > 0
      ? `; ${someOf(
          automatic.map((one) => one.probe.title),
          3,
        )} only with what it recommends or suggests`
      : '';
  return passed(
    [...tried, count(objects.length, 'linked file')].filter((text) => !text.startsWith('0')).join(', ') + optional,
  );
}
