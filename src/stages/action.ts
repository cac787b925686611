/** What the build and package steps share: running a format's action, and taking its result. */
import fs from 'node:fs';
import { join } from 'node:path';
import type { Job } from '../../layers/sandbox/job.ts';
import type { Finished, Sandbox } from '../../layers/sandbox/run-job.ts';
import { scanTree } from '../../layers/tree/scan.ts';
import { readFromStack } from '../../layers/tree/stack.ts';
import type { Work } from '../../layers/work/work.ts';
import { MplayerError } from '../../store/error.ts';
import { lstat } from '../../store/files.ts';
import { TESTS_END, TESTS_START, WARNINGS } from '../contracts/script.ts';
import { loadSigns } from '../ecosystems/index.ts';

/** The top-level folders in which builds work. */
export const WORK_FOLDERS = ['project', 'build'];

/** Runs a build's job. `resume` fills the upper folder with what an earlier run left, in place of the source. */
export type RunBuild = (how?: { resume?: (upper: string) => void } & Pick<Sandbox, 'onAccess'>) => Promise<Finished>;

/** A job that has a time of its own keeps that. */
export function withEpoch(job: Job, epoch: number): Job {
  return { ...job, env: { ...job.env, SOURCE_DATE_EPOCH: job.env?.SOURCE_DATE_EPOCH ?? String(epoch) } };
}

export async function actionFailed(
  step: string,
  status: number,
  { log }: Work,
  job: Job,
  hint = 'Read the log. To look around in the root, build with --noclean.',
): Promise<MplayerError> {
  const how = status === 0 ? 'went on after a failure' : `failed with status ${status}`;
  const whole = log.content();
  const tests = whole.lastIndexOf(TESTS_START);
  const inTests = status !== 0 && tests > whole.lastIndexOf(TESTS_END);
  const error = new MplayerError(`${step}-failed`, `The ${inTests ? 'tests' : `${step} step`} ${how}`, { hint });
  const { withBuildCause } = await import('../failure/diagnose.ts');
  return withBuildCause(error, inTests ? whole.subarray(tests) : whole, await loadSigns(), job.network);
}

/** Moves a top-level folder out of an upper folder into a tree of its own. Returns nothing when it holds no file, and must. */
export function takeOutput(work: Work, upper: string, name: string, mayBeEmpty = false): string | undefined {
  // A symlink in its place would lead to the host.
  if (!lstat(join(upper, name))?.isDirectory()) return undefined;
  const tree = fs.mkdtempSync(join(work.folder, 'result'));
  fs.renameSync(join(upper, name), join(tree, name));
  for (const entry of scanTree(tree)) if (entry.type !== 'directory') return tree;
  return mayBeEmpty ? tree : undefined;
}

/** What a job left for the user. */
export function warningsIn(upper: string): string[] {
  const text = readFromStack([{ path: upper }], WARNINGS.slice(1))?.toString() ?? '';
  return (text.match(/.{1,1000}/g) ?? []).slice(0, 50);
}
