import type { Context, Result } from '../syntax/command.ts';
import { withPackagesOpened } from '../../check/unpack.ts';
import { makePackages, prepare } from '../../pipeline/pipeline.ts';
import { Reproducing } from '../../engine/ways.ts';
import type { StepReport } from '../../events.ts';
import { printable } from '../report/style.ts';
import { count, shellWord } from '../../text/words.ts';
import { forEachTriplet, targetsResult } from '../projects.ts';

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

export async function run(context: Context): Promise<Result> {
  const targets = await forEachTriplet(
    context,
    context.args.words,
    { way: Reproducing, pulls: 'eager', incremental: undefined, compilerCache: undefined },
    async (one) => {
      const ready = await makePackages(one, await prepare(one));
      const different = one.steps.journal.reports().filter(({ identical }) => identical === false);
      for (const report of different)
        report.differences = await withPackagesOpened(one.steps, ready.root, report.trees!, report.differences!);
      return { status: different.length > 0 ? 'different' : 'identical' };
    },
  );
  const result = targetsResult(
    targets,
    targets.flatMap(({ triplet, status, steps }) => [`${triplet}: ${status}`, ...steps.flatMap(describe)]),
  );
  return { ...result, exitCode: targets.some(({ status }) => status === 'different') ? 1 : undefined };
}
