import { fileURLToPath } from 'node:url';
import { runHostJob } from '../../../../layers/sandbox/host-job.ts';
import type { Job } from '../../../../layers/sandbox/job.ts';
import type { Sandbox } from '../../../../layers/sandbox/run-job.ts';
import type { Work } from '../../../../layers/work/work.ts';
import { OUTPUT, type ManagerContext } from '../../../contracts/manager.ts';
import { runTools } from '../../manager-jobs.ts';

/** As `runTools`, but on the host where that has the native apt. `urls` are the repositories that the job reads. */
export async function runApt(
  work: Work,
  context: ManagerContext,
  job: Job,
  output: string,
  { binds = [], ...sandbox }: Omit<Sandbox, 'stack'>,
  urls: string[] = [],
): Promise<boolean> {
  if (!context.tools) {
    const all = [...binds, { host: output, guest: OUTPUT, writable: true }];
    return (await runHostJob(work, job, { ...sandbox, binds: all })) === 0;
  }
  const folders = new Set(urls.filter((url) => url.startsWith('file:')).map((url) => fileURLToPath(url)));
  const all = [...binds, ...[...folders].map((host) => ({ host, guest: host }))];
  return runTools(work, context, job, output, { ...sandbox, binds: all });
}
