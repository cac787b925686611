import fs from 'node:fs';
import { join } from 'node:path';
import { enableCpu } from './emulation.ts';
import { INPUTS, type Job } from './job.ts';
import { runLogged } from './logged.ts';
import { Namespace, tmpfsAt, type Bind, type Mount } from './namespace.ts';
import { stageJob, type Sandbox } from './run-job.ts';
import type { Work } from '../work/work.ts';

function bindMount({ host, guest, writable }: Bind): Mount {
  return { source: host, target: guest, type: 'none', options: `bind,X-mount.mkdir${writable ? '' : ',ro'}` };
}

/**
 * Runs a job with the host's own programs, which is how the first root is made. It sees its binds (folders, under
 * INPUTS) at the same paths as in a container, and it too dies with mplayer. Never give it a project's code.
 */
export async function runHostJob(
  work: Work,
  job: Job,
  options: Pick<Sandbox, 'binds' | 'cpu' | 'hostEnv'>,
): Promise<number> {
  const folder = fs.mkdtempSync(join(work.folder, 'run'));
  const { binds, command } = stageJob(folder, job, options.hostEnv);
  return Namespace.with(folder, work.signal, async (namespace) => {
    await namespace.mount([tmpfsAt(INPUTS), ...[...binds, ...(options.binds ?? [])].map(bindMount)]);
    if (options.cpu) await enableCpu(namespace, options.cpu);
    const status = await runLogged(
      namespace,
      ['unshare', '--uts', ...(job.network ? [] : ['--net']), '--', ...command],
      {},
      work.log,
    );
    work.signal?.throwIfAborted();
    return status;
  });
}
