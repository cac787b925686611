import fs from 'node:fs';
import { join } from 'node:path';
import { recipeOf } from '../../layers/work/recipe.ts';
import type { FormatStep } from '../contracts/inspector.ts';
import { made, type Planned } from '../engine/planned.ts';
import type { FormatRole } from '../engine/refs.ts';
import type { Steps } from '../engine/steps.ts';
import type { Task } from '../engine/task.ts';
import { proxyEnv } from '../net/url.ts';
import type { Root } from '../roots/root.ts';
import { takeOutput, withEpoch } from './action.ts';

/** It has the base's date and not the project's, so that all projects share its layer. */
export function formatTask({ session }: Steps, { platform }: Root, stack: Planned[], step: FormatStep): Task {
  const { name, what, output, binds } = step;
  const { epoch } = made(stack[0]!);
  const job = withEpoch(step.job, epoch);
  return {
    role: name as FormatRole,
    kind: binds && 'source',
    recipe: recipeOf(name, stack, { architecture: platform.triplet.architecture, job }),
    reads: stack,
    explain: () => [what],
    async make(work) {
      if (job.network && session.offline) throw step.offline;
      const { runJob } = await import('../../layers/sandbox/run-job.ts');
      const { status, upper } = await runJob(work, job, {
        stack: stack.map(made),
        cpu: platform.cpu,
        binds,
        hostEnv: job.network ? proxyEnv() : {},
        prepare: (folder) => fs.mkdirSync(join(folder, output)),
      });
      const tree = status === 0 ? takeOutput(work, upper, output) : undefined;
      if (!tree) throw step.failure;
      return { tree, epoch };
    },
  };
}
