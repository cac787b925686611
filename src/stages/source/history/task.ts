/** The layer with the repositories that a build may ask. mplayer writes them: of the project's, it takes only objects. */
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { INPUTS } from '../../../../layers/sandbox/job.ts';
import { pathIn, toText, type Bytes } from '../../../../layers/tree/entry.ts';
import { recipeOf } from '../../../../layers/work/recipe.ts';
import { MplayerError } from '../../../../store/error.ts';
import type { Store } from '../../../../store/store.ts';
import { script } from '../../../contracts/script.ts';
import { made } from '../../../engine/planned.ts';
import type { FormatRole } from '../../../engine/refs.ts';
import type { Task } from '../../../engine/task.ts';
import type { Position } from '../../../project/git/refs.ts';
import type { Asked } from '../../../project/review/review.ts';
import { layersOf, type Root } from '../../../roots/root.ts';
import packScript from './pack.sh';

/** Where a build finds them, each under its number. */
export const HISTORY = '/var/cache/mplayer-git';

const [TREE, OBJECTS] = [`${INPUTS}/history`, `${INPUTS}/objects`];
const PACK = script({ TREE, OBJECTS }, packScript);

export type Repository = Asked & Position;

/** All that decides a repository's content. Its objects are named by their hashes, through the commit and the tags. */
export function stateOf(repository: Repository): object {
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

/** `root` has git. `older` are the files whose every version it gets. */
export function historyTask(
  root: Root,
  repositories: Repository[],
  older: string[],
  epoch: number,
  timeoutMs?: number,
): Task {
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
      const { runJob } = await import('../../../../layers/sandbox/run-job.ts');
      const { status } = await runJob(work, job, {
        stack: stack.map(made),
        cpu: root.platform.cpu,
        binds: [{ host: join(tree, HISTORY), guest: TREE, writable: true }, ...objects],
        timeoutMs,
      });
      if (status === 0) return { tree, epoch };
      const { by, checkout } = repositories[0]!;
      throw new MplayerError('bad-input', `${by} asks git, which cannot read ${checkout.common}: ${work.log.tail(1)}`, {
        hint: 'Check it with `git fsck`. To build without git, list .git in .mplayerignore.',
      });
    },
  };
}
