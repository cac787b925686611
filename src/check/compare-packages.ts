/** Looks inside two builds of one package, to name the files in which they differ. */
import fs from 'node:fs';
import { join } from 'node:path';
import { INPUTS, type Job } from '../../layers/sandbox/job.ts';
import { runJob } from '../../layers/sandbox/run-job.ts';
import { measureTree } from '../../layers/tar/pack.ts';
import type { Entry } from '../../layers/tree/entry.ts';
import { compareEntries, type Difference } from '../../layers/tree/manifest.ts';
import { withWork } from '../../layers/work/work.ts';
import { lstat } from '../../store/files.ts';
import { UNPACKED } from '../contracts/handover.ts';
import type { Steps } from '../engine/steps.ts';
import { layersOf, type Root } from '../roots/root.ts';
import { handoverOf } from './installable.ts';

const RESULT = `${INPUTS}/result`;

/** Adds, after each package that differs, its files that do, as `PACKAGE!/FILE`. */
export async function withPackagesOpened(
  steps: Steps,
  root: Root,
  trees: [string, string],
  differences: Difference[],
): Promise<Difference[]> {
  const handover = await handoverOf(root.platform);
  const all: Difference[] = [];
  for (const difference of differences) {
    const { path, how } = difference;
    all.push(difference);
    const job = /^output\/[^/]+$/.test(path) && how.includes('content') && handover.unpackJob(`${RESULT}/${path}`);
    if (!job) continue;
    const [first, second] = [await unpack(steps, root, trees[0], job), await unpack(steps, root, trees[1], job)];
    const inside = first && second ? compareEntries(first, second) : [];
    all.push(...inside.map((inner) => ({ ...inner, path: `${path}!/${inner.path}` })));
  }
  return all;
}

/** A package is the project's work, so the target's own tools unpack it, in a container. */
function unpack(steps: Steps, root: Root, tree: string, job: Job): Promise<Entry[] | undefined> {
  return withWork(steps.store, steps.hooks('a package'), async (work) => {
    const folder = fs.mkdtempSync(join(work.folder, 'unpacked'));
    const binds = [
      { host: tree, guest: RESULT },
      { host: folder, guest: UNPACKED, writable: true },
    ];
    const { status } = await runJob(work, job, {
      stack: await steps.bring(layersOf(root)),
      cpu: root.platform.cpu,
      binds,
    });
    const files = join(folder, 'files');
    if (status !== 0 || !lstat(files)?.isDirectory()) return undefined;
    // A folder that the archive does not list has the time of this run.
    const { entries } = await measureTree(files, work.signal);
    return entries.map((entry) => (entry.type === 'directory' ? { ...entry, mtime: 0 } : entry));
  });
}
