/** A project's files as a layer, and the other sources that a build may ask for. */
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Job } from '../../../layers/sandbox/job.ts';
import { childOf, pathIn, type Entry } from '../../../layers/tree/entry.ts';
import { compareEntries, readManifest } from '../../../layers/tree/manifest.ts';
import { pacer } from '../../../layers/tree/pacer.ts';
import { canShare } from '../../../layers/tree/share.ts';
import { recipeOf } from '../../../layers/work/recipe.ts';
import { finishDigest } from '../../../store/digest.ts';
import { hasCode } from '../../../store/error.ts';
import { readChunks, withFile } from '../../../store/files.ts';
import type { Layer, Store } from '../../../store/store.ts';
import { runTool } from '../../../store/tool.ts';
import type { Query } from '../../roots/query.ts';
import type { UpstreamSource } from '../../contracts/upstream.ts';
import { isMade, type Planned } from '../../engine/planned.ts';
import type { Steps } from '../../engine/steps.ts';
import type { Explainer, Task } from '../../engine/task.ts';
import type { Project } from '../../project/project.ts';
import { digestOfEntries, type SourceEntry } from '../../project/source-entry.ts';
import type { SourceFiles } from '../../project/source-files.ts';
import { layersOf, type Root } from '../../roots/root.ts';
import { withUnixLines } from '../../text/windows.ts';
import { withEpoch } from '../action.ts';
import type { Run } from '../run.ts';
import type { History } from './history/index.ts';
import { bringUpstream, fetcherOf, type Brought } from './upstream/index.ts';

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
  /** Makes a query's job find the source, on top of a root and `above`. With `git`, it may ask git. */
  shownTo(
    job: Job,
    root: Root,
    above: readonly Planned[],
    how: { git?: boolean; older?: string[] },
  ): Promise<Omit<Query, 'what'>>;
}

export function sourceOf(run: Run, epoch: number): Source {
  const { steps, project } = run;
  async function runStep(): Promise<Planned> {
    const files = await run.scan();
    for (const id of files.holds) steps.hold(id);
    files.warnings.forEach(steps.warn);
    files.notices.forEach(steps.notice);
    return steps.step(sourceTask(steps, project, files, epoch));
  }
  let once: Promise<Planned> | undefined;
  const layer = (): Promise<Planned> => (once ??= runStep());
  async function readable(): Promise<Layer> {
    const planned = await layer();
    return isMade(planned) ? planned : steps.trial(sourceTask(steps, project, await run.scan(), epoch));
  }
  async function history(root: Root, older?: string[]): Promise<History | undefined> {
    const { asked } = await run.scan();
    if (asked.length === 0) return undefined;
    return (await import('./history/index.ts')).historyOn(steps, root, asked, epoch, older, run.options.timeoutMs);
  }
  let brought: Promise<Brought> | undefined;
  const upstream: Source['upstream'] = async (root, sources = []) =>
    sources.length > 0 ? (brought ??= bringUpstream(fetcherOf(run, root), sources)) : undefined;
  const shownTo: Source['shownTo'] = async (job, root, above, { git, older }) => {
    const files = await readable();
    const checkout = git ? await history(root, older) : undefined;
    return {
      job: withEpoch(checkout?.around(job, SOURCE_FOLDER) ?? job, epoch),
      stack: [...layersOf(checkout?.root ?? root), ...above, files],
      private: (await run.scan()).secrets.length > 0,
      above: checkout?.layer,
    };
  };
  return { epoch, layer, readable, history, upstream, shownTo };
}

/** On a miss the key is taken from the copy, so it always matches the bytes that are built. */
function sourceTask(
  steps: Steps,
  project: Project,
  files: Pick<SourceFiles, 'entries' | 'digest' | 'cleaned'>,
  epoch: number,
  copied?: string,
): Task {
  async function copyTo(tree: string): Promise<SourceEntry[]> {
    const twins = twinsIn(steps.store, steps.journal.previousLayers('source')[0], SOURCE_FOLDER);
    return snapshot(project, files, join(tree, SOURCE_FOLDER), epoch, twins, steps.session.signal);
  }
  return {
    role: 'source',
    kind: 'source',
    // The files' hashes are in the layer's manifest; the recipe has the hash of their list.
    recipe: recipeOf('source', [], { files: files.digest, SOURCE_DATE_EPOCH: epoch }),
    reads: [],
    explain: explainer(steps.store, files.entries),
    async settle(folder) {
      const copy = await copyTo(join(folder, 'copy'));
      return sourceTask(
        steps,
        project,
        { ...files, entries: copy, digest: digestOfEntries(copy) },
        epoch,
        join(folder, 'copy'),
      );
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

/** Some archives keep times to two seconds. */
const OLD_BY_SECONDS = 2;

type Twins = (entry: SourceEntry, time: number) => Buffer | undefined;

function copyFile(from: Buffer, to: Buffer, clean: boolean): SourceEntry['content'] {
  const hash = createHash('sha256');
  withFile(to, 'wx', (fd) => {
    for (const chunk of clean ? [withUnixLines(Buffer.concat([...readChunks(from)]))] : readChunks(from)) {
      hash.update(chunk);
      fs.writeFileSync(fd, chunk);
    }
  });
  return finishDigest(hash);
}

/** Returns a function that gives the file of an earlier source layer that is just what an entry's copy would be. */
function twinsIn(store: Store, layer: Layer | undefined, folder: string): Twins {
  const known = new Map(layer && readManifest(store, layer)?.map((entry) => [entry.path, entry]));
  return ({ path, content, mode }, time) => {
    const old = known.get(childOf(folder, path));
    if (!old || !isDeepStrictEqual([old.content, old.mode, old.mtime], [content, mode, time])) return undefined;
    const file = pathIn(layer!.path, old.path);
    return canShare(file, old) ? file : undefined;
  };
}

/** Copies the source, or links to the twins, and returns the entries of the copy: a file may have changed or gone since the scan. */
async function snapshot(
  project: Project,
  { entries, cleaned }: Pick<SourceFiles, 'entries' | 'cleaned'>,
  root: string,
  epoch: number,
  twinOf: Twins,
  signal?: AbortSignal,
): Promise<SourceEntry[]> {
  fs.mkdirSync(root, { recursive: true });
  const copied: SourceEntry[] = [];
  const toClean = new Map(cleaned);
  const pace = pacer(signal);
  const timeOf = ({ old, time = epoch }: Pick<SourceEntry, 'old' | 'time'>): number =>
    Math.max(Math.min(time, old ? epoch - OLD_BY_SECONDS : epoch), 0);
  const linked = new Set<object>();
  for (const entry of entries) {
    await pace();
    const to = pathIn(root, entry.path);
    const twin = entry.type === 'file' && twinOf(entry, timeOf(entry));
    if (twin) {
      fs.linkSync(twin, to);
      copied.push(entry);
      linked.add(entry);
      continue;
    }
    try {
      if (entry.type === 'directory') fs.mkdirSync(to);
      if (entry.type === 'symlink') fs.symlinkSync(Buffer.from(entry.target!, 'latin1'), to);
      copied.push(
        entry.type === 'file'
          ? { ...entry, content: copyFile(pathIn(project.folder, entry.path), to, toClean.has(entry.path)) }
          : entry,
      );
      if (entry.type !== 'symlink') fs.chmodSync(to, entry.mode);
    } catch (error) {
      if (!hasCode(error, 'ENOENT', 'ELOOP', 'EISDIR', 'ENOTDIR')) throw error;
      fs.rmSync(to, { force: true });
    }
  }
  for (const entry of [...copied, { path: '', old: undefined }])
    if (!linked.has(entry)) fs.lutimesSync(pathIn(root, entry.path), timeOf(entry), timeOf(entry));
  return copied;
}
