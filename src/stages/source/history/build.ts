/** The build step of a project that asks git. */
import fs from 'node:fs';
import { pathIn } from '../../../../layers/tree/entry.ts';
import { scanTree } from '../../../../layers/tree/scan.ts';
import type { BuildAction } from '../../../contracts/format.ts';
import type { Task } from '../../../engine/task.ts';
import { withLayer, type Root } from '../../../roots/root.ts';
import type { History } from './index.ts';
import { HISTORY } from './task.ts';

/** A build that installs its whole folder takes the link along. */
function removeLinks(tree: string): void {
  for (const { type, path, target } of [...scanTree(tree)])
    if (type === 'symlink' && target!.startsWith(`${HISTORY}/`)) fs.unlinkSync(pathIn(tree, path));
}

/** `taskOn` gives the plain build step. */
export function askingBuild(
  history: History,
  bare: BuildAction,
  taskOn: (root: Root, action: BuildAction) => Task,
): Task {
  const { root, facts } = history;
  const job = history.around(bare.job, bare.sourcePath);
  // What is unpacked there is not the project's checkout: `git apply` would pass over its patches.
  const GIT_CEILING_DIRECTORIES = bare.output === 'output' ? '/tmp:/build' : '/tmp';
  const env = { ...job.env, GIT_CEILING_DIRECTORIES };
  const action = { ...bare, job: { ...job, env }, facts: { ...bare.facts, ...facts } };
  return {
    ...taskOn(root, action),
    async make(work) {
      const made = await taskOn(withLayer(root, await history.layer()), action).make(work);
      removeLinks(made.tree);
      return made;
    },
  };
}
