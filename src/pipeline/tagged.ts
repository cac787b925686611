/** A project as it was at a tag. git checks it out in a container, and sees none of the project's settings. */
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { INPUTS } from '../../layers/sandbox/job.ts';
import { toBytes, toText } from '../../layers/tree/entry.ts';
import { recipeOf } from '../../layers/work/recipe.ts';
import { MplayerError, usageError } from '../../store/error.ts';
import { made } from '../engine/planned.ts';
import type { FormatRole } from '../engine/refs.ts';
import type { Steps } from '../engine/steps.ts';
import { findCheckout, type Checkout } from '../project/git/checkout.ts';
import { positionOf, type Position } from '../project/git/refs.ts';
import { HostFiles } from '../project/host-files.ts';
import { Project } from '../project/project.ts';
import { runIn, withTools } from '../roots/job.ts';
import { layersOf, withOnly, type Root } from '../roots/root.ts';
import { suggest } from '../text/suggest.ts';

const [TREE, OBJECTS] = [`${INPUTS}/tree`, `${INPUTS}/objects`];

const CHECK_OUT = `cd ${TREE}
export GIT_ALTERNATE_OBJECT_DIRECTORIES=$(printf '%s:' ${OBJECTS}/*)
git rev-parse --verify "$1^{commit}" > /tmp/commit
mv /tmp/commit .git/HEAD
git read-tree --reset -u HEAD`;

/** Throws unless the project has that tag. */
export function findTag({ folder }: Project, tag: string): Position & { checkout: Checkout; id: string } {
  const checkout = findCheckout(new HostFiles(), folder, true);
  const position = checkout && positionOf(checkout);
  const id = position?.tags.find(([name]) => name === toBytes(`refs/tags/${tag}`))?.[1];
  if (id) return { ...position, checkout: checkout!, id };
  const tags = position?.tags.map(([name]) => toText(name).slice('refs/tags/'.length)) ?? [];
  throw usageError(
    `--from: ${tag} is no file, folder or address, and no tag of the project`,
    tags.length > 0
      ? suggest(tag, tags.slice(-20))
      : 'Check the path. A shallow clone gets its tags with `git fetch --tags`.',
  );
}

export async function projectAt(steps: Steps, below: Root, project: Project, tag: string): Promise<Project> {
  const { checkout, id, tags, shallow } = findTag(project, tag);
  const root = await withTools(steps.aside(), withOnly(below, 'base'), 'repo-tools', ['git'], '--from');
  const job = { script: CHECK_OUT, args: [id] };
  const files = {
    HEAD: `${id}\n`,
    config: checkout.sha256 ? '[core]\nrepositoryFormatVersion = 1\n[extensions]\nobjectFormat = sha256\n' : '',
    'packed-refs': tags.map(([name, one]) => `${one} ${name}\n`).join(''),
    ...(shallow.length > 0 && { shallow: `${shallow.join('\n')}\n` }),
  };
  const layer = await steps.aside().step({
    role: 'tag' as FormatRole,
    kind: 'private',
    recipe: recipeOf('tag', layersOf(root), { job, files, objects: checkout.objects, top: checkout.top }),
    reads: layersOf(root),
    async make(work) {
      const [tree, git] = [join(work.folder, 'tag'), join(work.folder, 'tag/.git')];
      for (const name of ['objects/info', 'refs']) fs.mkdirSync(join(git, name), { recursive: true });
      for (const [name, text] of Object.entries(files)) fs.writeFileSync(join(git, name), text, 'latin1');
      const objects = checkout.objects.map((host, place) => ({ host, guest: `${OBJECTS}/${place}` }));
      const { status } = await runIn(steps, work, root, job, {
        binds: [{ host: tree, guest: TREE, writable: true }, ...objects],
      });
      if (status !== 0)
        throw new MplayerError('bad-input', `git cannot check out ${tag}: ${work.log.tail(1)}`, {
          hint: 'Check the clone with `git fsck`.',
        });
      fs.writeFileSync(join(git, 'objects/info/alternates'), checkout.objects.map((path) => `${path}\n`).join(''));
      // A project may be named for its folder.
      const top = fs.mkdtempSync(join(work.folder, 'top'));
      fs.renameSync(tree, join(top, basename(checkout.top)));
      return { tree: top, epoch: 1 };
    },
  });
  return new Project(join(made(layer).path, basename(checkout.top), toText(checkout.prefix)));
}
