/** How the package managers run their own jobs. */
import fs from 'node:fs';
import { join } from 'node:path';
import type { Job } from '../../layers/sandbox/job.ts';
import { runJob, type Sandbox } from '../../layers/sandbox/run-job.ts';
import type { Work } from '../../layers/work/work.ts';
import { MplayerError } from '../../store/error.ts';
import { OUTPUT, type LocalPackage, type ManagerContext } from '../contracts/manager.ts';

export function newFolder(work: Work): string {
  return fs.mkdtempSync(join(work.folder, 'manager'));
}

/** Runs a job in the tools root, with `output` writable as OUTPUT. Returns whether it succeeded. */
export async function runTools(
  work: Work,
  { tools }: ManagerContext,
  job: Job,
  output: string,
  sandbox: Omit<Sandbox, 'stack'> = {},
): Promise<boolean> {
  const binds = [{ host: output, guest: OUTPUT, writable: true }, ...(sandbox.binds ?? [])];
  return (await runJob(work, job, { ...sandbox, binds, stack: [tools!] })).status === 0;
}

/** A glob keeps these in their order. */
export const localName = (number: number): string => String(number).padStart(4, '0');

/** Puts local packages in the folder `local` of `output`, named by their numbers. */
export function linkLocal(work: Work, local: LocalPackage[], output: string, extension = ''): void {
  fs.mkdirSync(join(output, 'local'));
  for (const [number, { sha256 }] of local.entries())
    fs.linkSync(work.store.blobPath(sha256), join(output, 'local', localName(number) + extension));
}

/** Has `run` make a base as `root` in a new folder, and returns that. `tool` is named when it fails. */
export async function bootstrapWith(
  work: Work,
  { cpu }: ManagerContext,
  tool: string,
  epoch: number,
  run: (output: string, sandbox: Pick<Sandbox, 'cpu' | 'hostEnv'>) => Promise<boolean>,
): Promise<string> {
  const output = newFolder(work);
  if (await run(output, { cpu, hostEnv: { SOURCE_DATE_EPOCH: String(epoch) } })) return join(output, 'root');
  throw new MplayerError('bootstrap-failed', `${tool} could not make the base`, {
    hint: 'Read the log, and run `mplayer doctor`.',
  });
}
