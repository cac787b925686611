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
import type { Description } from '../../contracts/format.ts';
import type { UpstreamSource } from '../../contracts/upstream.ts';
import { isMade, type Planned } from '../../engine/planned.ts';
import type { Task } from '../../engine/task.ts';
import { digestOfEntries, type SourceEntry } from '../../project/scan-source.ts';
import type { SourceFiles } from '../../project/source-files.ts';
import type { Query } from '../../roots/query.ts';
import { layersOf, type Root } from '../../roots/root.ts';
import { withUnixLines } from '../../text/read.ts';
import { withEpoch } from '../action.ts';
import type { Run } from '../run.ts';
import type { History } from './history/index.ts';
import type { Dates } from './release/dates.ts';
import { tell } from './release/index.ts';
import type { Fetcher } from './upstream/fetch.ts';
import type { Brought } from './upstream/index.ts';

/** A source layer has the project under this name, so that it can be stacked. */
export const SOURCE_FOLDER = 'project';

/** Some archives keep times to two seconds. */
const OLD_BY_SECONDS = 2;

type Files = Pick<SourceFiles, 'entries' | 'digest' | 'cleaned'>;

/** Whether a query may ask git, and the files of which it then gets every version. */
type GitUse = { git?: boolean; older?: string[] };

export function fetcherOf({ steps, empty, options }: Run, root: Root): Fetcher {
  return { steps, root, lock: empty.lock, timeoutMs: options.timeoutMs };
}

/** A project's files. Their step runs once, when the format or the build first needs them. */
export class Source {
  private planned?: Promise<Planned>;
  private brought?: Promise<Brought>;
  private told: Record<string, string> = {};
  /** The time of every file, and the queries' SOURCE_DATE_EPOCH. */
  readonly epoch: number;
  /** That of the packages, which is not before the commit's. */
  readonly date: number;

  constructor(
    private readonly run: Run,
    private readonly dates: Dates,
  ) {
    this.epoch = dates.epoch;
    this.date = dates.date;
  }

  /** The description, with a build that knows its release. The queries that follow know it too. */
  async tell(description: Description): Promise<Description> {
    const { build, env } = await tell(this.run, description.build, this.dates);
    this.told = env;
    return { ...description, build };
  }

  layer(): Promise<Planned> {
    const { steps } = this.run;
    return (this.planned ??= this.run.scan().then((files) => {
      for (const id of files.holds) steps.hold(id);
      files.warnings.forEach(steps.warn);
      files.notices.forEach(steps.notice);
      return steps.step(this.task(files));
    }));
  }

  /** The layer or, when that is not made, a copy that no key leads to. */
  async readable(): Promise<Layer> {
    const planned = await this.layer();
    return isMade(planned) ? planned : this.run.steps.trial(this.task(await this.run.scan()));
  }

  /** For a project that asks git about itself. */
  async history(root: Root, older: string[] = []): Promise<History | undefined> {
    const { steps, options } = this.run;
    const { asked } = await this.run.scan();
    if (asked.length === 0) return undefined;
    const { historyOn } = await import('./history/index.ts');
    return historyOn(steps, root, asked, { older, epoch: this.epoch, timeoutMs: options.timeoutMs });
  }

  /** Runs the step for a recipe's remote sources, the first time only. */
  async upstream(root: Root, sources: UpstreamSource[] = []): Promise<Brought | undefined> {
    if (sources.length === 0) return undefined;
    const { bringUpstream } = await import('./upstream/index.ts');
    return (this.brought ??= bringUpstream(fetcherOf(this.run, root), sources));
  }

  /** Lets a query's job find the source, on top of a root and `above`. */
  async shownTo(bare: Job, root: Root, above: Planned[], { git, older }: GitUse): Promise<Omit<Query, 'what'>> {
    const files = await this.readable();
    const job = { ...bare, env: { ...this.told, ...bare.env } };
    const history = git ? await this.history(root, older) : undefined;
    return {
      job: withEpoch(history?.around(job, SOURCE_FOLDER) ?? job, this.epoch),
      stack: [...layersOf(history?.root ?? root), ...above, files],
      private: (await this.run.scan()).secrets.length > 0,
      above: history?.layer,
    };
  }

  /** On a miss the key is taken from the copy, so it always matches the bytes that are built. */
  private task(files: Files, copied?: string): Task {
    return {
      role: 'source',
      kind: 'source',
      // The files' hashes are in the layer's manifest; the recipe has the hash of their list.
      recipe: recipeOf('source', [], { files: files.digest, SOURCE_DATE_EPOCH: this.epoch }),
      reads: [],
      explain: (_, [previous]) => (previous ? changesSince(this.run.steps.store, previous, files.entries) : []),
      settle: async (folder) => {
        const entries = await this.copy(files, join(folder, 'copy'));
        return this.task({ ...files, entries, digest: digestOfEntries(entries) }, join(folder, 'copy'));
      },
      make: async (work) => {
        const tree = join(work.folder, 'source');
        // A step that is made twice finds the copy gone.
        if (copied && fs.existsSync(copied)) fs.renameSync(copied, tree);
        else await this.copy(files, tree);
        return { tree, epoch: this.epoch };
      },
    };
  }

  /** Copies the files, or links to their twins. Returns the copy's entries: a file may have changed or gone since the scan. */
  private async copy({ entries, cleaned }: Files, tree: string): Promise<SourceEntry[]> {
    const { steps, project } = this.run;
    const root = join(tree, SOURCE_FOLDER);
    fs.mkdirSync(root, { recursive: true });
    const twinOf = twinsIn(steps.store, steps.journal.previousLayers('source')[0]);
    const copied: SourceEntry[] = [];
    const toClean = new Map(cleaned);
    const pace = pacer(steps.session.signal);
    const timeOf = ({ old, time = this.epoch }: Pick<SourceEntry, 'old' | 'time'>): number =>
      Math.max(Math.min(time, old ? this.epoch - OLD_BY_SECONDS : this.epoch), 0);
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
        const content =
          entry.type === 'file' && copyFile(pathIn(project.folder, entry.path), to, toClean.has(entry.path));
        copied.push(content ? { ...entry, content } : entry);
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
}

const VERBS: Record<string, string> = {
  added: 'added',
  removed: 'deleted',
  mode: 'changed its executable bit',
  time: 'is dated otherwise',
};

function changesSince(store: Store, previous: Layer, entries: SourceEntry[]): string[] {
  const listed = readManifest(store, previous)?.slice(1);
  if (!listed) return [];
  const plain = (old: boolean): Pick<Entry, 'uid' | 'gid' | 'mtime' | 'size'> => ({
    uid: 0,
    gid: 0,
    mtime: old ? 0 : 1,
    size: 0,
  });
  const before = listed.map((entry) => ({ ...entry, ...plain(entry.mtime < previous.epoch) }));
  const after = entries.map((entry) => ({
    ...entry,
    ...plain(entry.old ?? (entry.time ?? Infinity) < previous.epoch),
    path: childOf(SOURCE_FOLDER, entry.path),
  }));
  return compareEntries(before, after).map(
    ({ path, how }) => `${path.slice(SOURCE_FOLDER.length + 1)} ${VERBS[how.join()] ?? 'changed'}`,
  );
}

/** Builds work on a copy, not on a lower layer: OverlayFS cannot rename a lower folder, and a stored file may have several links. */
export async function copySource(source: Layer, destination: string): Promise<void> {
  fs.mkdirSync(dirname(destination), { recursive: true });
  await runTool('cp', ['--archive', '--reflink=auto', '--', join(source.path, SOURCE_FOLDER), destination]);
}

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
function twinsIn(store: Store, layer?: Layer): (entry: SourceEntry, time: number) => Buffer | undefined {
  const known = new Map(layer && readManifest(store, layer)?.map((entry) => [entry.path, entry]));
  return ({ path, content, mode }, time) => {
    const old = known.get(childOf(SOURCE_FOLDER, path));
    if (!old || !isDeepStrictEqual([old.content, old.mode, old.mtime], [content, mode, time])) return undefined;
    const file = pathIn(layer!.path, old.path);
    return canShare(file, old) ? file : undefined;
  };
}
