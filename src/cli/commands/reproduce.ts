import { withPackagesOpened } from '../../check/unpack.ts';
import { Reproducing } from '../../engine/ways.ts';
import type { StepReport } from '../../events.ts';
import { makePackages, prepare } from '../../pipeline/pipeline.ts';
import type { Outcome, Run } from '../../stages/run.ts';
import { count, shellWord } from '../../text/words.ts';
import { forEachTriplet, targetsResult } from '../projects.ts';
import { printable } from '../report/style.ts';
import type { Context, Result } from '../syntax/command.ts';

const MOST_FILES = 30;

function describe({ name, identical, differences = [], trees = ['', ''] }: StepReport): string[] {
  if (identical !== false) return [`  ${name.padEnd(9)} ${identical ? 'identical' : 'not compared'}`];
  return [
    `  ${name.padEnd(9)} ${count(differences.length, 'file')} ${differences.length === 1 ? 'differs' : 'differ'}`,
    ...differences.slice(0, MOST_FILES).map(({ path, how }) => `    ${printable(path)}: ${how.join(', ')}`),
    ...(differences.length > MOST_FILES ? [`    and ${differences.length - MOST_FILES} more, which --json lists`] : []),
    `    For details, before the next gc: diffoscope ${trees.map(shellWord).join(' ')}`,
  ];
}

async function compare(one: Run): Promise<Outcome> {
  const { root } = await makePackages(one, await prepare(one));
  const different = one.steps.journal.reports().filter(({ identical }) => identical === false);
  for (const report of different)
    report.differences = await withPackagesOpened(one.steps, root, report.trees!, report.differences!);
  return { status: different.length > 0 ? 'different' : 'identical' };
}

export async function run(context: Context): Promise<Result> {
  const options = { way: Reproducing, pulls: 'eager', incremental: undefined, compilerCache: undefined } as const;
  const targets = await forEachTriplet(context, context.args.words, options, compare);
  const text = targets.flatMap(({ triplet, status, steps }) => [`${triplet}: ${status}`, ...steps.flatMap(describe)]);
  const result = targetsResult(targets, text);
  return { ...result, exitCode: targets.some(({ status }) => status === 'different') ? 1 : undefined };
}
