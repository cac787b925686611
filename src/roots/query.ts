import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Job } from '../../layers/sandbox/job.ts';
import { recipeOf } from '../../layers/work/recipe.ts';
import { runJob } from '../../layers/sandbox/run-job.ts';
import { readFromStack } from '../../layers/tree/stack.ts';
import { MplayerError } from '../../store/error.ts';
import type { Layer } from '../../store/store.ts';
import { ANSWER } from '../contracts/format.ts';
import type { Target } from '../engine/target.ts';

/** Runs a job that reads a project's metadata, and returns what it wrote to ANSWER. */
export function runQuery(target: Target, stack: Layer[], what: string, job: Job, timeoutMs?: number): Promise<string> {
  return target.memo(
    recipeOf('query', stack, { architecture: target.triplet.architecture, job }),
    `reading ${what}`,
    async (work) => {
      const folder = join(work.folder, 'answer');
      fs.mkdirSync(folder);
      fs.chmodSync(folder, 0o777);
      const { status } = await runJob(work, job, {
        stack,
        cpu: target.cpu,
        binds: [{ host: folder, guest: dirname(ANSWER), writable: true }],
        timeoutMs,
      });
      const answer = status === 0 ? readFromStack([{ path: folder }], basename(ANSWER)) : undefined;
      if (answer) return answer.toString();
      throw new MplayerError('bad-input', `Cannot read ${what}: ${work.log.tail(1) || `status ${status}`}`, {
        hint: 'Correct the file; the log has the details.',
      });
    },
  );
}
