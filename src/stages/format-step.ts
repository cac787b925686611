/** The steps that a format adds: those that it describes itself, and the unpacking of its source package. */
import fs from 'node:fs';
import { join, dirname, basename } from 'node:path';
import type { Job } from '../../layers/sandbox/job.ts';
import { recipeOf } from '../../layers/work/recipe.ts';
import type { Work } from '../../layers/work/work.ts';
import { hexOf } from '../../store/digest.ts';
import { MplayerError } from '../../store/error.ts';
import { stat, lstat } from '../../store/files.ts';
import type { FormatStep } from '../contracts/inspector.ts';
import { PACKAGES } from '../contracts/manager.ts';
import { script } from '../contracts/script.ts';
import type { Part, SourcePackageFormat } from '../contracts/source-package.ts';
import { made, type Planned } from '../engine/planned.ts';
import type { FormatRole } from '../engine/refs.ts';
import type { Steps } from '../engine/steps.ts';
import type { Task } from '../engine/task.ts';
import { proxyEnv } from '../net/url.ts';
import { digestOfHostFile, copyHostFile } from '../roots/host-files.ts';
import { runIn, type Setting } from '../roots/job.ts';
import { layersOf, type Root } from '../roots/root.ts';
import { badInput } from '../text/read.ts';
import { takeOutput, withEpoch } from './action.ts';
import unpacking from './unpacking.sh';

/** Runs a job that fills a top-level folder. Returns a tree with that alone, unless the job fails or leaves no file. */
async function outputOf(
  steps: Steps,
  work: Work,
  root: Root,
  job: Job,
  setting: Setting & { output: string },
): Promise<string | undefined> {
  const prepare = (upper: string): void => fs.mkdirSync(join(upper, setting.output));
  const { status, upper } = await runIn(steps, work, root, job, { ...setting, prepare });
  return status === 0 ? takeOutput(work, upper, setting.output) : undefined;
}

/** It has the base's date and not the project's, so that all projects share its layer. */
export function formatTask(steps: Steps, root: Root, above: Planned[], step: FormatStep): Task {
  const { name, what, output, binds } = step;
  const stack = [...layersOf(root), ...above];
  const { epoch } = made(stack[0]!);
  const job = withEpoch(step.job, epoch);
  return {
    role: name as FormatRole,
    kind: binds && 'source',
    recipe: recipeOf(name, stack, { architecture: root.platform.triplet.architecture, job }),
    reads: stack,
    explain: () => [what],
    async make(work) {
      if (job.network && steps.session.offline) throw step.offline;
      const hostEnv = job.network ? proxyEnv() : {};
      const tree = await outputOf(steps, work, root, job, { above, binds, hostEnv, output });
      if (!tree) throw step.failure;
      return { tree, epoch };
    },
  };
}

/** Files keep their times. What unpacking writes gets this one, which a build lowers to its own epoch. */
const LATEST = 2 ** 31 - 1;

const REMEDY = 'Fetch the whole source package again, into one folder.';

export function withOwnSums(steps: Steps, file: string, parts: Part[]): Required<Part>[] {
  const pathOf = ({ name }: Part): string => join(dirname(file), name);
  const missing = parts.filter((part) => !stat(pathOf(part))?.isFile()).map(({ name }) => name);
  if (missing.length > 0) throw badInput(file, undefined, `its folder lacks ${missing.join(' and ')}`, REMEDY);
  return parts.map((part) => {
    const sha256 = hexOf(digestOfHostFile(steps, pathOf(part)));
    if (sha256 === (part.sha256 ?? sha256)) return { name: part.name, sha256 };
    throw new MplayerError('wrong-checksum', `${pathOf(part)} does not have the sum that ${file} gives`, {
      hint: REMEDY,
    });
  });
}

export function unpackTask(
  steps: Steps,
  root: Root,
  file: string,
  parts: Required<Part>[],
  format: SourcePackageFormat,
): Task {
  const stack = layersOf(root);
  const job = {
    script: script({ LATEST: String(LATEST) }, unpacking, format.job.script, 'settle_unpacked'),
    args: [basename(file)],
  };
  return {
    role: 'unpack' as FormatRole,
    kind: 'source',
    recipe: recipeOf('unpack', stack, { job, parts }),
    reads: stack,
    explain: () => [basename(file)],
    async make(work) {
      const folder = fs.mkdtempSync(join(work.folder, 'parts'));
      for (const { name, sha256 } of parts) copyHostFile(sha256, join(dirname(file), name), join(folder, name));
      const binds = [{ host: folder, guest: PACKAGES }];
      const tree = await outputOf(steps, work, root, job, { binds, output: 'output' });
      if (tree && lstat(join(tree, 'output/source'))?.isDirectory()) return { tree, epoch: LATEST };
      throw badInput(file, undefined, `it cannot be unpacked: ${work.log.tail(1)}`, REMEDY);
    },
  };
}
