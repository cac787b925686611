import fs from 'node:fs';
import { join } from 'node:path';
import { Namespace } from './namespace.ts';
import { MERGED, prepareOverlay } from './overlay.ts';
import { packTree } from '../tar/pack.ts';
import type { Stack } from '../tree/stack.ts';
import type { Work } from '../work/work.ts';

/** Copies the merged view of a stack to a new, ordinary folder that shares nothing with the store. */
export async function flatten(work: Work, stack: Stack, destination: string): Promise<void> {
  const folder = fs.mkdtempSync(join(work.folder, 'flatten'));
  await Namespace.with(folder, work.signal, async (namespace) => {
    await namespace.mount([prepareOverlay(folder, stack)]);
    await namespace.run(['cp', '--archive', '--reflink=auto', '--no-target-directory', '--', MERGED, destination]);
  });
}

/** Gives `use` the canonical tar of a stack's merged view, without copying the stack. */
export async function withFlatTar<T>(work: Work, stack: Stack, use: (tar: Iterable<Buffer>) => Promise<T>): Promise<T> {
  const folder = fs.realpathSync(fs.mkdtempSync(join(work.folder, 'flatten')));
  return Namespace.with(folder, work.signal, async (namespace) => {
    await namespace.mount([prepareOverlay(folder, stack)]);
    return use(packTree(namespace.reach(join(folder, MERGED))));
  });
}
