import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { flatten } from '../../../layers/sandbox/flatten.ts';
import type { Stack } from '../../../layers/tree/stack.ts';
import type { Work } from '../../../layers/work/work.ts';
import { digestOf, hexOf } from '../../../store/digest.ts';
import { removeTree } from '../../../store/remove.ts';
import { tripletName } from '../../triplet.ts';
import type { Run } from '../run.ts';

/** Copies a build's root to the working path, in place of the one that the same project and triplet left there. */
export async function keepRoot(
  { steps, project: { identity: folder }, platform }: Run,
  work: Work,
  stack: Stack,
): Promise<void> {
  const { workingPath } = steps.session.config;
  const triplet = tripletName(platform.triplet, '-');
  const name = `${basename(folder).replace(/[^\w.+-]/g, '_')}-${triplet}-${hexOf(digestOf(folder)).slice(0, 8)}`;
  const root = join(workingPath, name, 'root');
  await removeTree(dirname(root));
  fs.mkdirSync(workingPath, { recursive: true });
  // A root holds setuid programs, so only root may reach it.
  fs.mkdirSync(dirname(root), 0o700);
  await flatten(work, stack, root);
  steps.journal.kept = root;
  steps.notice(`kept the build's root in ${root}`);
}
