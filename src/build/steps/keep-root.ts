import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { flatten } from '../../../layers/sandbox/flatten.ts';
import type { Stack } from '../../../layers/tree/stack.ts';
import type { Work } from '../../../layers/work/work.ts';
import { digestOf, hexOf } from '../../../store/digest.ts';
import { removeTree } from '../../../store/remove.ts';
import { tripletName } from '../../triplet.ts';
import type { Target } from '../../engine/target.ts';

/** Copies a build's root to the working path, in place of the one that the same project and triplet left there. */
export async function keepRoot(
  { session, triplet }: Target,
  folder: string,
  work: Work,
  stack: Stack,
): Promise<string> {
  const name = `${basename(folder).replace(/[^\w.+-]/g, '_')}-${tripletName(triplet, '-')}-${hexOf(digestOf(folder)).slice(0, 8)}`;
  const root = join(session.config.workingPath, name, 'root');
  await removeTree(dirname(root));
  fs.mkdirSync(session.config.workingPath, { recursive: true });
  // A root holds setuid programs, so only root may reach it.
  fs.mkdirSync(dirname(root), 0o700);
  await flatten(work, stack, root);
  return root;
}
