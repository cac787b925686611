/** Lets a job ask git about the project. */
import { join } from 'node:path';
import type { Job } from '../../../../layers/sandbox/job.ts';
import { toText } from '../../../../layers/tree/entry.ts';
import { canonicalJson } from '../../../../layers/work/recipe.ts';
import { digestOf, hexOf } from '../../../../store/digest.ts';
import { MplayerError } from '../../../../store/error.ts';
import { lstat } from '../../../../store/files.ts';
import type { Layer } from '../../../../store/store.ts';
import { script } from '../../../contracts/script.ts';
import { isMade } from '../../../engine/planned.ts';
import { positionOf } from '../../../project/git/refs.ts';
import type { Asked } from '../../../project/review/review.ts';
import { installedBy, layersOf, type Root } from '../../../roots/root.ts';
import { addTier } from '../../../roots/tier.ts';
import type { Run } from '../../run.ts';
import linkScript from './link.sh';
import { HISTORY, historyTask, stateOf, type Repository } from './task.ts';

export interface History {
  /** With git. */
  root: Root;
  /** For the reason of a miss. */
  facts: Record<string, string>;
  /** The job, with its source at `sourcePath` a checkout. Its text names all that git can tell it. */
  around(job: Job, sourcePath: string): Job;
  /** What the job must have on top of its root. A hit never needs it. */
  layer(): Promise<Layer>;
}

const WITHOUT_GIT = 'To build without git, list .git in .mplayerignore.';

const hasGit = (root: Root): boolean => installedBy(root).some(({ name }) => /^git(-core)?$/.test(name));

const wantedGit = ({ tiers }: Root): boolean =>
  tiers.some(({ request }) => [...request.required, ...(request.optional ?? [])].some(({ text }) => text === 'git'));

/** A build's root has git among its dependencies, unless a lock file from before says otherwise. A query's has not. */
async function withGit({ steps }: Run, root: Root, by: string): Promise<Root | undefined> {
  if (hasGit(root)) return root;
  if (root.lock && !wantedGit(root))
    steps.warn(`${by} asks git, which the lock file lacks, so it is not pinned. \`mplayer lock\` adds it.`);
  const request = { required: [], optional: [{ text: 'git', from: by }] };
  try {
    const more = wantedGit(root)
      ? root
      : await addTier(steps.aside(), { ...root, lock: undefined }, { role: 'deps', request });
    // A prediction does not know the packages of a layer that is not made.
    if (hasGit(more) || !layersOf(more).every(isMade)) return more;
    if (root.imported && isMade(root.imported) && lstat(join(root.imported.path, 'usr/bin/git'))) return more;
  } catch (error) {
    if (error instanceof MplayerError && error.code === 'offline') {
      error.message = `${by} asks git. ${error.message}`;
      error.hint = `${error.hint} ${WITHOUT_GIT}`;
    }
    throw error;
  }
  steps.warn(`${by} asks git, and gets no answer: git cannot be installed`);
  return undefined;
}

function repositoriesOf(asked: Asked[]): Repository[] {
  return asked.flatMap((one) => {
    try {
      const position = positionOf(one.checkout);
      return position && !one.folder.includes('\n') ? [{ ...one, ...position }] : [];
    } catch (error) {
      if (!(error instanceof MplayerError)) throw error;
      error.message = `${one.by} asks git, but ${error.message}`;
      error.hint = `${error.hint} ${WITHOUT_GIT}`;
      throw error;
    }
  });
}

/** Nothing when there is no commit, or no git to be had. */
export async function historyOn(
  run: Run,
  given: Root,
  asked: Asked[],
  epoch: number,
  older: string[] = [],
): Promise<History | undefined> {
  const { steps } = run;
  const repositories = repositoriesOf(asked);
  const root = repositories.length > 0 && (await withGit(run, given, repositories[0]!.by));
  if (!root) return undefined;
  const task = historyTask(root, repositories, older, epoch, run.options.timeoutMs);
  const hashOf = (value: unknown): string => hexOf(digestOf(canonicalJson(value)));
  const short = (of: (one: Repository) => unknown): string => hashOf(repositories.map(of)).slice(0, 7);
  return {
    root,
    facts: {
      'git commit': repositories.map(({ commit }) => commit.slice(0, 7)).join(' '),
      'git branch': toText(repositories[0]!.branch?.replace('refs/heads/', '') ?? 'none'),
      'git tags': short(({ tags }) => tags),
      'git index': short(({ tracked }) => tracked),
    },
    around: (job, sourcePath) => ({
      ...job,
      script: `: ${hashOf([task.recipe.job, repositories.map(stateOf)])}\n${script({ HISTORY, SOURCE: `/${sourcePath}` }, linkScript)}\n${job.script}`,
      env: { ...job.env, GIT_FOLDERS: repositories.map(({ folder }) => toText(folder)).join('\n') },
    }),
    async layer() {
      const planned = await steps.aside().step(task);
      return isMade(planned) ? planned : steps.trial(task);
    },
  };
}
