/** Looks inside packages. They are the project's work, so the target's own tools unpack them, in a container. */
import fs from 'node:fs';
import { join } from 'node:path';
import { INPUTS, type Job } from '../../layers/sandbox/job.ts';
import { measureTree } from '../../layers/tar/pack.ts';
import { toText, type Entry } from '../../layers/tree/entry.ts';
import { compareEntries, readManifest, type Difference } from '../../layers/tree/manifest.ts';
import { lstat } from '../../store/files.ts';
import type { Layer } from '../../store/store.ts';
import { UNPACKED } from '../contracts/handover.ts';
import type { Steps } from '../engine/steps.ts';
import { runIn } from '../roots/job.ts';
import type { Root } from '../roots/root.ts';
import { shellWord } from '../text/words.ts';
import { handoverOf } from './packages.ts';

const RESULT = `${INPUTS}/result`;

/** Where a build leaves packages that it made itself. */
const FINISHED = /^(output|install_root\/\.mplayer\/finished)\/[^/]+$/;

export async function entriesOf({ store }: Steps, layer: Layer): Promise<Entry[]> {
  return readManifest(store, layer) ?? (await measureTree(layer.path)).entries;
}

/** `failure` is what went wrong. */
type Use<T> = (folder: string, failure?: string) => Promise<T> | T;

/** Runs a job that finds `tree` in RESULT, and gives `use` the folder that it has filled. */
function unpack<T>(steps: Steps, root: Root, tree: string, job: Job, use: Use<T>): Promise<T> {
  return steps.withWork('the packages', async (work) => {
    const folder = fs.mkdtempSync(join(work.folder, 'unpacked'));
    const binds = [
      { host: tree, guest: RESULT },
      { host: folder, guest: UNPACKED, writable: true },
    ];
    const { status } = await runIn(steps, work, root, job, { binds });
    return use(folder, status === 0 ? undefined : work.log.tail(1) || `status ${status}`);
  });
}

/** Gives `use` a folder with the files of the packages that a build made itself. */
export async function withUnpacked<T>(steps: Steps, root: Root, layer: Layer, use: Use<T>): Promise<T | undefined> {
  const handover = await handoverOf(root.platform);
  const jobs = (await entriesOf(steps, layer))
    .filter(({ type, path }) => type === 'file' && FINISHED.test(path))
    .flatMap(({ path }) => handover.unpackJob(`${RESULT}/${toText(path)}`) ?? []);
  if (jobs.length === 0) return undefined;
  // One container serves them all.
  const parts = jobs.map(
    (job, number) =>
      `set -- ${job.args!.map(shellWord).join(' ')}\n${job.script}\nmv ${UNPACKED}/files ${UNPACKED}/${number}`,
  );
  steps.activity('looking into the packages');
  return unpack(steps, root, layer.path, { script: parts.join('\n') }, use);
}

function filesOfPackage(steps: Steps, root: Root, tree: string, job: Job): Promise<Entry[] | undefined> {
  return unpack(steps, root, tree, job, async (folder, failure) => {
    const files = join(folder, 'files');
    if (failure || !lstat(files)?.isDirectory()) return undefined;
    // A folder that the archive does not list has the time of this run.
    const { entries } = await measureTree(files, steps.session.signal);
    return entries.map((entry) => (entry.type === 'directory' ? { ...entry, mtime: 0 } : entry));
  });
}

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
    const first = await filesOfPackage(steps, root, trees[0], job);
    const second = await filesOfPackage(steps, root, trees[1], job);
    const inside = first && second ? compareEntries(first, second) : [];
    all.push(...inside.map((inner) => ({ ...inner, path: `${path}!/${inner.path}` })));
  }
  return all;
}
