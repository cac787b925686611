import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { childOf, type Entry } from '../../../layers/tree/entry.ts';
import { compareEntries, readManifest } from '../../../layers/tree/manifest.ts';
import { recipeOf } from '../../../layers/work/recipe.ts';
import { digestOf } from '../../../store/digest.ts';
import type { Layer, Store } from '../../../store/store.ts';
import { runTool } from '../../../store/tool.ts';
import { isMade, type Planned } from '../../engine/planned.ts';
import type { Explainer, Task } from '../../engine/task.ts';
import type { SourceEntry } from '../../project/scan-source.ts';
import { someOf } from '../../text/words.ts';
import type { Run } from '../run.ts';
import { snapshot } from './snapshot.ts';

/** A source layer has the project under this name, so that it can be stacked. */
export const SOURCE_FOLDER = 'project';

/** A project's files. Their step runs once, when the format or the build first needs them. */
export interface Source {
  /** The time of every file, and SOURCE_DATE_EPOCH. */
  readonly epoch: number;
  layer(): Promise<Planned>;
  /** The layer or, when that is not made, a copy that no key leads to. */
  readable(): Promise<Layer>;
}

export function sourceOf(run: Run, epoch: number): Source {
  const { steps } = run;
  async function runStep(): Promise<Planned> {
    const { entries, special, memo } = await run.scan();
    steps.hold(memo);
    if (special.length > 0) steps.warn(`sockets, fifos and devices are not part of the source: ${someOf(special)}`);
    return steps.step(sourceTask(run, entries, epoch));
  }
  let once: Promise<Planned> | undefined;
  const layer = (): Promise<Planned> => (once ??= runStep());
  async function readable(): Promise<Layer> {
    const planned = await layer();
    return isMade(planned) ? planned : steps.trial(sourceTask(run, (await run.scan()).entries, epoch));
  }
  return { epoch, layer, readable };
}

/** On a miss the key is taken from the copy, so it always matches the bytes that are built. */
function sourceTask(run: Run, entries: SourceEntry[], epoch: number, copied?: string): Task {
  const { steps, project } = run;
  const copyTo = (tree: string): Promise<SourceEntry[]> =>
    snapshot(project, entries, join(tree, SOURCE_FOLDER), epoch, steps.session.signal);
  return {
    role: 'source',
    kind: 'source',
    // The files' hashes are in the layer's manifest; the recipe has the hash of their list.
    recipe: recipeOf('source', [], { files: digestOf(JSON.stringify(entries)), SOURCE_DATE_EPOCH: epoch }),
    reads: [],
    explain: explainer(steps.store, entries, epoch),
    settle: async (folder) => sourceTask(run, await copyTo(join(folder, 'copy')), epoch, join(folder, 'copy')),
    async make(work) {
      const tree = join(work.folder, 'source');
      // A step that is made twice finds the copy gone.
      if (copied && fs.existsSync(copied)) fs.renameSync(copied, tree);
      else await copyTo(tree);
      return { tree, epoch, shareWith: steps.journal.previousLayers('source') };
    },
  };
}

function explainer(store: Store, entries: SourceEntry[], epoch: number): Explainer {
  return (_, [previous]) => {
    const before = previous && readManifest(store, previous)?.slice(1);
    if (!before) return [];
    const plain = { uid: 0, gid: 0, mtime: epoch, size: 0 };
    const after = entries.map((entry): Entry => ({ ...entry, ...plain, path: childOf(SOURCE_FOLDER, entry.path) }));
    return compareEntries(
      before.map((entry) => ({ ...entry, ...plain })),
      after,
    ).map(({ path, how }) => {
      const verb =
        { added: 'added', removed: 'deleted', mode: 'changed its executable bit' }[how.join() as 'added'] ?? 'changed';
      return `${path.slice(SOURCE_FOLDER.length + 1)} ${verb}`;
    });
  };
}

/** Builds work on a copy, not on a lower layer: OverlayFS cannot rename a lower folder, and a stored file may have several links. */
export async function copySource(source: Layer, destination: string): Promise<void> {
  fs.mkdirSync(dirname(destination), { recursive: true });
  await runTool('cp', ['--archive', '--reflink=auto', '--', join(source.path, SOURCE_FOLDER), destination]);
}
