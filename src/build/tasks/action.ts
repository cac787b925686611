/** What the build and package steps share: running a format's action, and taking its result. */
import fs from 'node:fs';
import { join } from 'node:path';
import type { Job } from '../../../layers/sandbox/job.ts';
import { recipeOf, type Recipe } from '../../../layers/work/recipe.ts';
import { scanTree } from '../../../layers/tree/scan.ts';
import type { Work } from '../../../layers/work/work.ts';
import { MplayerError } from '../../../store/error.ts';
import { lstat } from '../../../store/files.ts';
import type { Action } from '../../contracts/format.ts';
import type { Planned } from '../../engine/planned.ts';
import type { Root } from '../../roots/root.ts';

const NETWORK_TROUBLE =
  /could not resolve|failure in name resolution|name or service not known|network is unreachable|unable to resolve|couldn't resolve|no such host|getaddrinfo|EAI_AGAIN|ENOTFOUND|UnknownHostException|dial tcp|dns error/i;
const MISSING_TOOL =
  /command not found|: not found$|No such file or directory|No package '.*' found|was not found|Could NOT find|not found in the pkg-config/im;

export function withEpoch(job: Job, epoch: number): Job {
  return { ...job, env: { ...job.env, SOURCE_DATE_EPOCH: String(epoch) } };
}

export function actionRecipe(
  step: string,
  { platform }: Root,
  parents: Planned[],
  { job, output, facts }: Action,
  more: object = {},
): Recipe {
  return recipeOf(step, parents, { architecture: platform.triplet.architecture, job, output, facts, ...more });
}

export function actionFailed(step: string, status: number, { log }: Work, job: Job): MplayerError {
  const tail = log.tail(60);
  const hint =
    !job.network && NETWORK_TROUBLE.test(tail)
      ? 'It seems to need the network, which builds get only with --network.'
      : MISSING_TOOL.test(tail)
        ? 'If a program or a header is missing, declare its package as a build dependency, or try it with --with PACKAGE.'
        : 'Read the log. To look around in the root, build with --noclean.';
  return new MplayerError(`${step}-failed`, `The ${step} step failed with status ${status}`, { hint });
}

/** Moves a top-level folder out of an upper folder into a tree of its own. Returns nothing when it holds no file. */
export function takeOutput(work: Work, upper: string, name: string): string | undefined {
  // A symlink in its place would lead to the host.
  if (!lstat(join(upper, name))?.isDirectory()) return undefined;
  const tree = fs.mkdtempSync(join(work.folder, 'result'));
  fs.renameSync(join(upper, name), join(tree, name));
  for (const entry of scanTree(tree)) if (entry.type !== 'directory') return tree;
  return undefined;
}
