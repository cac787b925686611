/** Runs a family's own tools on a repository's files, in a container. */
import fs from 'node:fs';
import { join } from 'node:path';
import { readFromStack } from '../../layers/tree/stack.ts';
import { MplayerError } from '../../store/error.ts';
import { PACKAGES } from '../contracts/manager.ts';
import { REPOSITORY, type Workshop } from '../contracts/repository.ts';
import type { Planned } from '../engine/planned.ts';
import type { Steps } from '../engine/steps.ts';
import { installTask } from '../roots/install-task.ts';
import { runIn, unlocked } from '../roots/job.ts';
import { requirementsOf } from '../roots/request.ts';
import { resolve } from '../roots/resolve.ts';
import { layersOf, withOnly, type Root } from '../roots/root.ts';
import { placeIn } from './indexes.ts';

/** The tools root, and a layer for it with those of these packages that it lacks. */
async function toolsWith(steps: Steps, { tools }: Root, names: string[]): Promise<[Root, Planned[]]> {
  const { root, change } = await resolve(steps, unlocked(tools!), { required: requirementsOf(names, 'a repository') });
  const task = installTask(steps, root, 'repo-tools', layersOf(root), change);
  return [root, change.install.length > 0 ? [await steps.step(task)] : []];
}

/** `based` has the base at least. */
export const workshopOn =
  (steps: Steps, based: Root): Workshop =>
  async ({ what, job, given, wanted, tools }) => {
    const [root, above] = tools ? await toolsWith(steps, based, tools) : [withOnly(based, 'base'), []];
    steps.activity(what);
    return steps.withWork(what, async (work) => {
      // The job sees these files alone: their folder may hold anything else.
      const [copies, made] = ['given', 'made'].map((name) => fs.mkdtempSync(join(work.folder, name))) as [
        string,
        string,
      ];
      fs.chmodSync(copies, 0o755);
      for (const [path, content] of Object.entries(given))
        if (typeof content === 'string' || !('file' in content)) fs.writeFileSync(placeIn(copies, path), content);
        else fs.copyFileSync(content.file, placeIn(copies, path), fs.constants.COPYFILE_FICLONE);
      const binds = [
        { host: copies, guest: PACKAGES },
        { host: made, guest: REPOSITORY, writable: true },
      ];
      const { status } = await runIn(steps, work, root, job, { above, binds });
      const files = wanted.flatMap((path) => readFromStack([{ path: made }], path) ?? []);
      if (status === 0 && files.length === wanted.length) return files;
      throw new MplayerError('repo-failed', `The step "${what}" failed: ${work.log.tail(1)}`, {
        hint: 'Read the log. Every package file is indexed, so move a damaged one away.',
      });
    });
  };
