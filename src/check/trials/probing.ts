/** Runs probes on a stack. */
import { toBytes, toText } from '../../../layers/tree/entry.ts';
import type { Stack } from '../../../layers/tree/stack.ts';
import { asFile, command } from '../../package/arrange.ts';
import probeScript from './probe.sh';
import { faultOf, obstacleTo, type Outcome, type Probe } from './probes.ts';
import type { Ran, Testbed } from './testbed.ts';

export interface Probed {
  probe: Probe;
  outcomes: Outcome[];
  fault?: string;
  /** What strace has seen, where it was asked. */
  trace: string;
}

export const commandsOf = ({ site }: Testbed): Probe[] =>
  site.commands.map((text) => ({ kind: 'own', words: [toBytes(text)], title: `The command \`${text}\`` }));

/** A program that still runs after this has started. */
const SECONDS = 3;

export async function probe(
  testbed: Testbed,
  stack: Stack,
  probes: Probe[],
  traces = false,
): Promise<Ran & { all: Probed[] }> {
  const lines = probes.map(
    ({ kind, words }, number) => (kind === 'own' ? '' : 'aside ') + command(kind, number, ...words),
  );
  const ran = await testbed.run(stack, {
    script: probeScript,
    args: [String(SECONDS * (testbed.site.base.platform.cpu || traces ? 5 : 1))],
    env: traces ? { TRACES: '1' } : undefined,
    files: { probes: asFile(lines.join('')) },
    privileged: traces,
  });
  const system = testbed.treeOf([], ran.stack);
  const all = probes.map((one, number) => {
    const outcomes = [`${number}`, `${number}.again`]
      .filter((name, place) => place === 0 || ran.read(`${name}.status`))
      .map((name) => ({ status: Number(ran.read(`${name}.status`) || 128), said: ran.read(`${name}.said`) }));
    const fault = faultOf(one, outcomes, (path) => !!system.resolve(toBytes(path)));
    return {
      probe: { ...one, title: one.kind === 'own' ? one.title : toText(one.title) },
      outcomes,
      fault: (fault && one.kind === 'start' && obstacleTo(system, one.words[0]!.slice(1))) || fault,
      trace: ran.read(`${number}.trace`),
    };
  });
  return { ...ran, all };
}
