/**
 * What one triplet's pacman works with, and how its jobs are run. An index is a folder with
 *
 *   sync/NAME.db       each repository's database, as the mirror has it
 *   keys/NAME.gpg      the public keys that may sign that repository's packages; absent when it is not checked
 *   repositories.json  their names and addresses, in pacman's order
 */
import fs from 'node:fs';
import { join } from 'node:path';
import { INPUTS, type Job } from '../../../../layers/sandbox/job.ts';
import { runJob, type Sandbox } from '../../../../layers/sandbox/run-job.ts';
import type { Work } from '../../../../layers/work/work.ts';
import type { Triplet } from '../../../triplet.ts';
import type { ManagerContext } from '../../../contracts/manager.ts';
import type { ExtraSource } from './extra-source.ts';
import type { Vendor } from './vendor.ts';

export const INDEX = `${INPUTS}/index`;
export const OUTPUT = `${INPUTS}/output`;

/** pacman tells a package's compression by its content. */
export const EXTENSION = '.pkg.tar';

export interface PacmanSetup {
  triplet: Triplet;
  vendor: Vendor;
  extras: ExtraSource[];
  /** The files of `keyring:` lines. */
  keyrings: string[];
}

export interface IndexedRepository {
  name: string;
  /** Without credentials. */
  url: string;
}

export function repositoriesIn(index: { path: string }): IndexedRepository[] {
  return JSON.parse(fs.readFileSync(join(index.path, 'repositories.json'), 'utf8')) as IndexedRepository[];
}

/** For a pacman that downloads nothing. mplayer has checked each file's signature before it entered the store. */
export function pacmanConf(architecture: string, repositories: IndexedRepository[] = []): string {
  const sections = repositories.map(({ name }) => `[${name}]\nServer = file:///nonexistent\n`);
  return `[options]\nArchitecture = ${architecture}\nSigLevel = Never\nLogFile = /dev/null\nDisableSandbox\n${sections.join('')}`;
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

export function newFolder(work: Work): string {
  return fs.mkdtempSync(join(work.folder, 'pacman'));
}
