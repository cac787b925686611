import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Job } from '../../layers/sandbox/job.ts';
import { recipeOf } from '../../layers/work/recipe.ts';
import { readFromStack } from '../../layers/tree/stack.ts';
import { MplayerError } from '../../store/error.ts';
import { ANSWER, QueryFailed } from '../contracts/inspector.ts';
import { made, type Planned } from '../engine/planned.ts';
import type { Steps } from '../engine/steps.ts';
import type { Platform } from './root.ts';

export interface Query {
  /** What is read, for the user. */
  what: string;
  job: Job;
  stack: Planned[];
  timeoutMs?: number;
  /** It can see a secret, so no remote cache gets its answer. */
  private?: boolean;
  /** A layer for the top of the stack, whose content the job's text names. Only a miss asks for it. */
  above?: () => Promise<Planned>;
}

/** Runs a job that reads a project's metadata, and returns what it wrote to ANSWER. */
export function runQuery(steps: Steps, { triplet, cpu }: Platform, query: Query): Promise<string> {
  const { what, job, stack, timeoutMs } = query;
  return steps.memo({
    recipe: recipeOf('query', stack, { architecture: triplet.architecture, job }),
    reads: stack,
    activity: `reading ${what}`,
    shared: !query.private,
    async answer(work) {
      const { runJob } = await import('../../layers/sandbox/run-job.ts');
      const folder = join(work.folder, 'answer');
      fs.mkdirSync(folder);
      fs.chmodSync(folder, 0o777);
      const { status } = await runJob(work, job, {
        stack: [...stack, ...(query.above ? [await query.above()] : [])].map(made),
        cpu,
        binds: [{ host: folder, guest: dirname(ANSWER), writable: true }],
        timeoutMs,
      });
      const answer = status === 0 ? readFromStack([{ path: folder }], basename(ANSWER)) : undefined;
      if (answer) return answer.toString();
      // Callers take bad input for a fact about the project.
      if (status > 128)
        throw new MplayerError('tool-failed', `Cannot read ${what}: the program was ended by signal ${status - 128}`, {
          hint: 'Check that the machine, and the limits of a step, leave it enough memory.',
        });
      throw new QueryFailed(`Cannot read ${what}: ${work.log.tail(1) || `status ${status}`}`, work.log.tail(1000));
    },
  });
}
