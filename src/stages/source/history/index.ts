/** Lets a job ask git about the project. mplayer writes the repositories that it sees: of the project's, it takes only objects. */
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { INPUTS, type Job } from '../../../../layers/sandbox/job.ts';
import { pathIn, toText, type Bytes } from '../../../../layers/tree/entry.ts';
import { scanTree } from '../../../../layers/tree/scan.ts';
import { recipeOf, canonicalJson } from '../../../../layers/work/recipe.ts';
import { digestOf, hexOf } from '../../../../store/digest.ts';
import { MplayerError, hasCode } from '../../../../store/error.ts';
import { lstat } from '../../../../store/files.ts';
import type { Store, Layer } from '../../../../store/store.ts';
import type { BuildAction } from '../../../contracts/format.ts';
import { movable, script } from '../../../contracts/script.ts';
import { isMade } from '../../../engine/planned.ts';
import type { FormatRole } from '../../../engine/refs.ts';
import type { Steps } from '../../../engine/steps.ts';
import type { Task } from '../../../engine/task.ts';
import { positionOf, type Position } from '../../../project/git/refs.ts';
import type { Asked } from '../../../project/review/review.ts';
import { runIn } from '../../../roots/job.ts';
import { layersOf, installedBy, withLayer, type Root } from '../../../roots/root.ts';
import { addTier } from '../../../roots/tier.ts';
import linkScript from './link.sh';
import packScript from './pack.sh';

/** Where a build finds them, each under its number. */
export const HISTORY = '/var/cache/mplayer-git';

const [TREE, OBJECTS] = [`${INPUTS}/history`, `${INPUTS}/objects`];
const PACK = script({ TREE, OBJECTS }, packScript);

/** Makes the source at that path a checkout. */
export const linkingAt = (sourcePath: string): string =>
  script({ HISTORY: movable(HISTORY), SOURCE: movable(`/${sourcePath}`) }, linkScript);

const WITHOUT_GIT = 'To build without git, list .git in .mplayerignore.';

type Repository = Asked & Position;

/** All that decides a repository's content. Its objects are named by their hashes, through the commit and the tags. */
function stateOf(repository: Repository): object {
  const { folder, commit, branch, tags, shallow, tracked, present, withheld, checkout } = repository;
  const { prefix, sha256, fileMode } = checkout;
  return { folder, commit, branch, tags, shallow, tracked, present, withheld, prefix, sha256, fileMode };
}

/** Submodules are in the source already, so `git submodule update` is to find nothing to do. */
function configOf({ checkout: { sha256, fileMode } }: Repository): string {
  return [
    `[core]\nrepositoryFormatVersion = ${sha256 ? 1 : 0}\nfileMode = ${fileMode}\ncommitGraph = false`,
    ...(sha256 ? ['[extensions]\nobjectFormat = sha256'] : []),
    '[submodule]\nactive = :(exclude)*\n',
  ].join('\n');
}

function writeRepository(store: Store, folder: string, repository: Repository): void {
  const { commit, branch, tags, shallow } = repository;
  const write = (path: Bytes, text: Bytes): void => {
    fs.mkdirSync(pathIn(folder, dirname(path)), { recursive: true });
    fs.writeFileSync(pathIn(folder, path), text, 'latin1');
  };
  for (const name of ['objects/pack', 'refs/heads', 'refs/tags']) fs.mkdirSync(join(folder, name), { recursive: true });
  write('config', configOf(repository));
  write('HEAD', branch ? `ref: ${branch}\n` : `${commit}\n`);
  if (branch) write(branch, `${commit}\n`);
  write('packed-refs', tags.map(([name, id]) => `${id} ${name}\n`).join(''));
  if (shallow.length > 0) write('shallow', `${shallow.join('\n')}\n`);
  write('info/exclude', '');
  for (const list of ['tracked', 'present', 'withheld'] as const)
    fs.copyFileSync(store.blobPath(repository[list]), join(folder, list));
}

interface Terms {
  /** The files whose every version it gets. */
  older: string[];
  epoch: number;
  timeoutMs?: number;
}

/** `root` has git. */
function historyTask(steps: Steps, root: Root, repositories: Repository[], { older, epoch, timeoutMs }: Terms): Task {
  const stack = layersOf(root);
  const job = {
    script: PACK,
    env: { OLDER: older.join('\n') },
    args: repositories.flatMap(({ checkout, folder }) => [checkout.prefix.slice(0, -1), folder].map(toText)),
  };
  return {
    role: 'history' as FormatRole,
    kind: 'source',
    recipe: recipeOf('history', stack, { job, repositories: repositories.map(stateOf), epoch }),
    reads: stack,
    async make(work) {
      const tree = join(work.folder, 'history');
      repositories.forEach((one, number) => writeRepository(work.store, join(tree, HISTORY, `${number}`), one));
      fs.mkdirSync(join(tree, 'etc'));
      fs.writeFileSync(join(tree, 'etc/gitconfig'), '[safe]\ndirectory = *\n');
      // For a question from a build folder, or from above a project that is a subfolder.
      if (repositories[0]!.folder === '') fs.symlinkSync(`${HISTORY}/0`, join(tree, '.git'));
      const objects = repositories.flatMap(({ checkout }, number) =>
        checkout.objects.map((host, place) => ({ host, guest: `${OBJECTS}/${number}-${place}` })),
      );
      const binds = [{ host: join(tree, HISTORY), guest: TREE, writable: true }, ...objects];
      const { status } = await runIn(steps, work, root, job, { binds, timeoutMs });
      if (status === 0) return { tree, epoch };
      const { by, checkout } = repositories[0]!;
      throw new MplayerError('bad-input', `${by} asks git, which cannot read ${checkout.common}: ${work.log.tail(1)}`, {
        hint: `Check it with \`git fsck\`. ${WITHOUT_GIT}`,
      });
    },
  };
}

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

function ledBy(words: string, error: unknown): unknown {
  if (!(error instanceof MplayerError)) return error;
  return Object.assign(error, { message: `${words} ${error.message}`, hint: `${error.hint} ${WITHOUT_GIT}` });
}

const hasGit = (root: Root): boolean => installedBy(root).some(({ name }) => /^git(-core)?$/.test(name));

const wantedGit = ({ tiers }: Root): boolean =>
  tiers.some(({ request }) => [...request.required, ...(request.optional ?? [])].some(({ text }) => text === 'git'));

/** A build's root has git among its dependencies, unless a lock file from before says otherwise. A query's has not. */
async function withGit(steps: Steps, root: Root, by: string): Promise<Root | undefined> {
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
    throw hasCode(error, 'offline') ? ledBy(`${by} asks git.`, error) : error;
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
      throw ledBy(`${one.by} asks git, but`, error);
    }
  });
}

/** Nothing when there is no commit, or no git to be had. */
export async function historyOn(steps: Steps, given: Root, asked: Asked[], terms: Terms): Promise<History | undefined> {
  const repositories = repositoriesOf(asked);
  const root = repositories.length > 0 && (await withGit(steps, given, repositories[0]!.by));
  if (!root) return undefined;
  const task = historyTask(steps, root, repositories, terms);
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
      script: `: ${hashOf([task.recipe.job, repositories.map(stateOf)])}\n${linkingAt(sourcePath)}\n${job.script}`,
      env: { ...job.env, GIT_FOLDERS: repositories.map(({ folder }) => toText(folder)).join('\n') },
    }),
    async layer() {
      const planned = await steps.aside().step(task);
      return isMade(planned) ? planned : steps.trial(task);
    },
  };
}

/** A build that installs its whole folder takes the link along. */
function removeLinks(tree: string): void {
  for (const { type, path, target } of [...scanTree(tree)])
    if (type === 'symlink' && target!.startsWith(`${HISTORY}/`)) fs.unlinkSync(pathIn(tree, path));
}

/** The build step of a project that asks git. `taskOn` gives the plain build step. */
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
