/** How the package managers run their own jobs, and fetch their own files. */
import fs from 'node:fs';
import { join } from 'node:path';
import type { Job } from '../../layers/sandbox/job.ts';
import type { Sandbox } from '../../layers/sandbox/run-job.ts';
import type { Work } from '../../layers/work/work.ts';
import type { Digest } from '../../store/digest.ts';
import { MplayerError } from '../../store/error.ts';
import { INDEX, OUTPUT, PACKAGES, type LocalPackage, type ManagerWork } from '../contracts/manager.ts';

/** Perl and Python seed their hash tables at random, and install scripts write files in the tables' order. */
export const FIXED_SEEDS = 'export PERL_HASH_SEED=0 PERL_PERTURB_KEYS=0 PYTHONHASHSEED=0';

export const SEE_DOCTOR = 'Read the log, and run `mplayer doctor`.';

/** What a job sees: folders of the host as OUTPUT, INDEX and PACKAGES. It can write only to the first. */
export interface Surroundings extends Pick<Sandbox, 'binds' | 'cpu' | 'hostEnv'> {
  output?: string;
  index?: string;
  packages?: string;
  /** It runs the host's programs, in place of the tools root's. */
  onHost?: boolean;
}

export function newFolder(work: Work): string {
  return fs.mkdtempSync(join(work.folder, 'manager'));
}

/** Returns the file's digest, or nothing when the server lacks it. */
export async function fetchTo(
  work: ManagerWork,
  url: string,
  file: string,
  maxBytes?: number,
): Promise<Digest | undefined> {
  return (await import('../net/download.ts')).download(url, file, { ...work.transfer, maxBytes });
}

export async function fetchBytes(work: ManagerWork, url: string, maxBytes: number): Promise<Buffer | undefined> {
  const file = join(newFolder(work), 'file');
  return (await fetchTo(work, url, file, maxBytes)) && fs.readFileSync(file);
}

/** Runs a job in the tools root, and returns its status. */
export async function statusOf(work: ManagerWork, job: Job, surroundings: Surroundings): Promise<number> {
  const { output, index, packages, onHost, ...sandbox } = surroundings;
  const folders = Object.entries({ [OUTPUT]: output, [INDEX]: index, [PACKAGES]: packages });
  const named = folders.flatMap(([guest, host]) => (host ? [{ host, guest, writable: guest === OUTPUT }] : []));
  const binds = [...named, ...(sandbox.binds ?? [])];
  if (onHost) return (await import('../../layers/sandbox/host-job.ts')).runHostJob(work, job, { ...sandbox, binds });
  const { runJob } = await import('../../layers/sandbox/run-job.ts');
  return (await runJob(work, job, { ...sandbox, binds, stack: [work.tools!] })).status;
}

export async function succeeds(work: ManagerWork, job: Job, surroundings: Surroundings): Promise<boolean> {
  return (await statusOf(work, job, surroundings)) === 0;
}

/** Runs a job that makes a base as OUTPUT/root, and returns that folder. `tool` is named when it fails. */
export async function bootstrapWith(
  work: ManagerWork,
  tool: string,
  job: Job,
  epoch: number,
  surroundings: Surroundings,
): Promise<string> {
  const [output, hostEnv] = [newFolder(work), { SOURCE_DATE_EPOCH: String(epoch) }];
  if (await succeeds(work, job, { ...surroundings, output, cpu: work.cpu, hostEnv })) return join(output, 'root');
  throw new MplayerError('bootstrap-failed', `${tool} could not make the base`, { hint: SEE_DOCTOR });
}

/** `said` has any words of the solver that are not in the log. */
export function solverFailed(work: Work, solver: string, status: number, said: string, hint: string): MplayerError {
  work.log.write(`${said}${solver} ended with status ${status}\n`);
  return new MplayerError('solver-failed', `${solver} could not be asked`, { hint });
}

export const filesIn = (folder: string): string[] => fs.readdirSync(folder).map((name) => join(folder, name));

/** A glob keeps these in their order. */
export const localName = (number: number): string => String(number).padStart(4, '0');

/** Puts local packages in the folder `local` of `output`, named by their numbers. */
export function linkLocal(work: Work, local: LocalPackage[], output: string, extension = ''): void {
  fs.mkdirSync(join(output, 'local'));
  for (const [number, { sha256 }] of local.entries())
    fs.linkSync(work.store.blobPath(sha256), join(output, 'local', localName(number) + extension));
}
