/** Files of the host that lie outside a project: their sums, and the queries that read them. */
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import type { Job } from '../../layers/sandbox/job.ts';
import { recipeOf } from '../../layers/work/recipe.ts';
import { digestOfFile, hexOf, type Digest } from '../../store/digest.ts';
import { lstat } from '../../store/files.ts';
import { GIVEN, type Examiner, type HostPaths } from '../contracts/inspector.ts';
import type { FormatRole } from '../engine/refs.ts';
import type { Steps } from '../engine/steps.ts';
import type { Task } from '../engine/task.ts';
import { isSettled, signatureOf } from '../project/host-files.ts';
import { badInput } from '../text/read.ts';
import { withTools } from './job.ts';
import { runQuery, type Query } from './query.ts';
import { layersOf, withOnly, type Root } from './root.ts';

/** The file is read only when its size, times or inode have changed. */
export function digestOfHostFile(steps: Steps, file: string): Digest {
  const [real, now] = [fs.realpathSync(file), Date.now()];
  const stats = fs.statSync(real, { bigint: true });
  const key = steps.heldKey('file-sum', { file: real, signature: signatureOf(stats) });
  const known = steps.store.memo<Digest>(key);
  const digest = known ?? digestOfFile(real);
  if (!known && isSettled(stats, now)) steps.store.putMemo(key, digest);
  return digest;
}

/** Nothing for what is not a regular file. */
export const digestAt = (steps: Steps, path: string): Digest | undefined =>
  lstat(path)?.isFile() ? digestOfHostFile(steps, path) : undefined;

export function copyHostFile(sha256: string | undefined, file: string, to: string): void {
  fs.copyFileSync(file, to, fs.constants.COPYFILE_FICLONE);
  fs.chownSync(to, 0, 0);
  fs.chmodSync(to, 0o644);
  if (hexOf(digestOfFile(to)) !== sha256)
    throw badInput(file, undefined, 'it changed during the build', 'Build again.');
}

/** Gives a query's job the files in GIVEN. Its text names their sums, and only a miss copies them. */
export function withGiven(steps: Steps, job: Job, files: HostPaths): Pick<Query, 'job' | 'above' | 'private'> {
  const sums = Object.entries(files).map(([name, file]) => [name, hexOf(digestOfHostFile(steps, file))] as const);
  const task: Task = {
    role: 'given' as FormatRole,
    kind: 'source',
    recipe: recipeOf('given', [], { sums }),
    reads: [],
    async make(work) {
      const tree = fs.mkdtempSync(join(work.folder, 'given'));
      fs.mkdirSync(join(tree, GIVEN), 0o700);
      for (const [name, sum] of sums) {
        fs.mkdirSync(dirname(join(tree, GIVEN, name)), { recursive: true });
        copyHostFile(sum, files[name]!, join(tree, GIVEN, name));
      }
      return { tree, epoch: 0 };
    },
  };
  return {
    job: { ...job, files: { ...job.files, given: JSON.stringify(sums) } },
    above: () => steps.trial(task),
    private: true,
  };
}

export function examinerOn(steps: Steps, root: Root, timeoutMs?: number): Examiner {
  return {
    config: steps.session.config,
    warn: steps.warn,
    notice: steps.notice,
    async examine(what, job, files, tools = []) {
      const below = withOnly(root, 'base', 'toolchain');
      const stack = layersOf(tools.length > 0 ? await withTools(steps.aside(), below, 'deps', tools, what) : below);
      return runQuery(steps, root.platform, { what, stack, timeoutMs, ...withGiven(steps, job, files) });
    },
  };
}
