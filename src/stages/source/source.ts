import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { childOf, type Entry } from '../../../layers/tree/entry.ts';
import { compareEntries, readManifest } from '../../../layers/tree/manifest.ts';
import { recipeOf } from '../../../layers/work/recipe.ts';
import type { Layer, Store } from '../../../store/store.ts';
import { runTool } from '../../../store/tool.ts';
import type { UpstreamSource } from '../../contracts/upstream.ts';
import { isMade, type Planned } from '../../engine/planned.ts';
import type { Explainer, Task } from '../../engine/task.ts';
import { digestOfEntries, type SourceEntry } from '../../project/source-entry.ts';
import type { SourceFiles } from '../../project/source-files.ts';
import type { Root } from '../../roots/root.ts';
import type { History } from './history/index.ts';
import type { Run } from '../run.ts';
import type { Brought } from './upstream/index.ts';

/** A source layer has the project under this name, so that it can be stacked. */
export const SOURCE_FOLDER = 'project';

/** A project's files. Their step runs once, when the format or the build first needs them. */
export interface Source {
  /** The time of every file, and SOURCE_DATE_EPOCH. */
  readonly epoch: number;
  layer(): Promise<Planned>;
  /** The layer or, when that is not made, a copy that no key leads to. */
  readable(): Promise<Layer>;
  /** For a project that asks git about itself. */
  history(root: Root, older?: string[]): Promise<History | undefined>;
  /** Runs the step for a recipe's remote sources, the first time only. */
  upstream(root: Root, sources?: UpstreamSource[]): Promise<Brought | undefined>;
}

export function sourceOf(run: Run, epoch: number): Source {
  const { steps } = run;
  async function runStep(): Promise<Planned> {
    const files = await run.scan();
    for (const id of files.holds) steps.hold(id);
    files.warnings.forEach(steps.warn);
    for (const text of files.notices) steps.emit({ type: 'notice', text });
    return steps.step(sourceTask(run, files, epoch));
  }
  let once: Promise<Planned> | undefined;
  const layer = (): Promise<Planned> => (once ??= runStep());
  async function readable(): Promise<Layer> {
    const planned = await layer();
    return isMade(planned) ? planned : steps.trial(sourceTask(run, await run.scan(), epoch));
  }
  async function history(root: Root, older?: string[]): Promise<History | undefined> {
    const { asked } = await run.scan();
    return asked.length > 0
      ? (await import('./history/index.ts')).historyOn(run, root, asked, epoch, older)
      : undefined;
  }
  let brought: Promise<Brought> | undefined;
  async function upstream(root: Root, sources: UpstreamSource[] = []): Promise<Brought | undefined> {
    if (sources.length === 0) return undefined;
    const { bringUpstream } = await import('./upstream/index.ts');
    return (brought ??= bringUpstream(run, root, sources));
  }
  return { epoch, layer, readable, history, upstream };
}

/** On a miss the key is taken from the copy, so it always matches the bytes that are built. */
function sourceTask(
  run: Run,
  files: Pick<SourceFiles, 'entries' | 'digest' | 'cleaned'>,
  epoch: number,
  copied?: string,
): Task {
  const { steps, project } = run;
  async function copyTo(tree: string): Promise<SourceEntry[]> {
    const { snapshot, twinsIn } = await import('./snapshot.ts');
    const twins = twinsIn(steps.store, steps.journal.previousLayers('source')[0], SOURCE_FOLDER);
    return snapshot(project, files, join(tree, SOURCE_FOLDER), epoch, twins, steps.session.signal);
  }
  return {
    role: 'source',
    kind: 'source',
    // The files' hashes are in the layer's manifest; the recipe has the hash of their list.
    recipe: recipeOf('source', [], { files: files.digest, SOURCE_DATE_EPOCH: epoch }),
    reads: [],
    explain: (recipes, layers) => explainer(steps.store, files.entries)(recipes, layers),
    async settle(folder) {
      const copy = await copyTo(join(folder, 'copy'));
      return sourceTask(run, { ...files, entries: copy, digest: digestOfEntries(copy) }, epoch, join(folder, 'copy'));
    },
    async make(work) {
      const tree = join(work.folder, 'source');
      // A step that is made twice finds the copy gone.
      if (copied && fs.existsSync(copied)) fs.renameSync(copied, tree);
      else await copyTo(tree);
      return { tree, epoch };
    },
  };
}

function explainer(store: Store, entries: SourceEntry[]): Explainer {
  return (_, [previous]) => {
    const before = previous && readManifest(store, previous)?.slice(1);
    if (!before) return [];
    const plain = (old = false): Pick<Entry, 'uid' | 'gid' | 'mtime' | 'size'> => ({
      uid: 0,
      gid: 0,
      mtime: old ? 0 : 1,
      size: 0,
    });
    const after = entries.map((entry): Entry => ({
      ...entry,
      ...plain(entry.old ?? (entry.time ?? Infinity) < previous.epoch),
      path: childOf(SOURCE_FOLDER, entry.path),
    }));
    return compareEntries(
      before.map((entry) => ({ ...entry, ...plain(entry.mtime < previous.epoch) })),
      after,
    ).map(({ path, how }) => {
      const verb =
        { added: 'added', removed: 'deleted', mode: 'changed its executable bit', time: 'is dated otherwise' }[
          how.join() as 'added'
        ] ?? 'changed';
      return `${path.slice(SOURCE_FOLDER.length + 1)} ${verb}`;
    });
  };
}

/** Builds work on a copy, not on a lower layer: OverlayFS cannot rename a lower folder, and a stored file may have several links. */
export async function copySource(source: Layer, destination: string): Promise<void> {
  fs.mkdirSync(dirname(destination), { recursive: true });
  await runTool('cp', ['--archive', '--reflink=auto', '--', join(source.path, SOURCE_FOLDER), destination]);
}
