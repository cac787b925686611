import fs from 'node:fs';
import { join } from 'node:path';
import { ROOTLESS } from '../../store/ids.ts';
import { enableCpu } from './emulation.ts';
import { INPUTS, type Job } from './job.ts';
import { runLogged } from './logged.ts';
import { tmpfsAt, type Bind, type Mount } from './mount.ts';
import { Namespace } from './namespace.ts';
import { stageJob, type Sandbox } from './run-job.ts';
import { mapIds } from './users/private.ts';
import type { Work } from '../work/work.ts';

function bindMount({ host, guest, writable }: Bind): Mount {
  return { source: host, target: guest, type: 'none', options: `bind,X-mount.mkdir${writable ? '' : ',ro'}` };
}

/** A user cannot add INPUTS to the host's /run, so the job gets another with the same folders in it. */
function ownRunFolder(): Mount[] {
  const move = (source: string, target: string): Mount => ({
    source,
    target,
    type: 'none',
    options: 'rbind,nofail,X-mount.mkdir',
  });
  const folders = fs.readdirSync('/run', { withFileTypes: true }).filter((entry) => entry.isDirectory());
  return [move('/run', 'run'), tmpfsAt('/run'), ...folders.map(({ name }) => move(`run/${name}`, `/run/${name}`))];
}

/**
 * Runs a job with the host's own programs, which is how the first root is made. It sees its binds (folders, under
 * INPUTS) at the same paths as in a container, and it too dies with mplayer. Never give it a project's code.
 *
 * A privileged one runs packages' install scripts, so it is the kind that gets private users.
 */
export async function runHostJob(
  work: Work,
  job: Job,
  options: Pick<Sandbox, 'binds' | 'cpu' | 'hostEnv'>,
): Promise<number> {
  const folder = fs.mkdtempSync(join(work.folder, 'run'));
  const { binds: staged, command } = stageJob(folder, job, options.hostEnv);
  const binds = [...staged, ...(options.binds ?? [])];
  return Namespace.with(folder, work.signal, async (namespace) => {
    const mapped = job.privileged && work.bounds?.privateUsers ? await mapIds(namespace, [], binds) : undefined;
    await namespace.mount([
      ...(ROOTLESS ? ownRunFolder() : []),
      tmpfsAt(INPUTS),
      ...(mapped?.binds ?? binds).map(bindMount),
    ]);
    if (options.cpu) await enableCpu(namespace, options.cpu);
    const unshare = mapped
      ? ['nsenter', `--user=${mapped.users}`, '--wd=/', 'unshare', '--pid', '--fork', '--mount-proc']
      : ['unshare'];
    const line = [...unshare, '--uts', ...(job.network ? [] : ['--net']), '--', ...command];
    const status = await runLogged(namespace, line, {}, work);
    work.signal?.throwIfAborted();
    return status;
  });
}
