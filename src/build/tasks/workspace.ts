/** The object files that an incremental build keeps, one workspace for each project and triplet. */
import fs from 'node:fs';
import { join } from 'node:path';
import { pathIn, splitPath, type Bytes, type Entry } from '../../../layers/tree/entry.ts';
import { readManifest } from '../../../layers/tree/manifest.ts';
import { scanTree } from '../../../layers/tree/scan.ts';
import { digestOfFile, type Digest, type Key } from '../../../store/digest.ts';
import { lstat, readTextIfPresent } from '../../../store/files.ts';
import { removeTree } from '../../../store/remove.ts';
import type { Layer } from '../../../store/store.ts';
import type { BuildAction } from '../../contracts/format.ts';
import type { Steps } from '../../engine/steps.ts';
import { bootId, changesSince, type State } from './resumable.ts';
import { SOURCE_FOLDER } from './source.ts';

/** The top-level folders in which builds work. */
export const WORK_FOLDERS = ['project', 'build'];

/** Signs that the build system knows which files each object was made from. */
const DEPENDENCY_RECORD = /(\.(d|Po|Plo)|\/\.ninja_deps|\/depend\.make)$/;

function moveWorkFolders(from: string, to: string): void {
  for (const name of WORK_FOLDERS)
    if (lstat(join(from, name))?.isDirectory()) fs.renameSync(join(from, name), join(to, name));
}

/**
 * Its folders are moved into the build's upper folder, and back when the build has ended by itself. So an interrupted
 * build, which may leave half an object file, leaves no workspace.
 */
export class Workspace {
  private constructor(
    private readonly folder: string,
    private readonly source: Layer,
    private readonly sourcePath: string,
    private readonly state: State,
    private changed: Entry[] | undefined,
  ) {}

  static with<T>(
    steps: Steps,
    { id, key: setting, afresh }: { id: Digest; key: Key; afresh: boolean },
    source: Layer,
    { sourcePath, repeats = false }: BuildAction,
    use: (workspace: Workspace) => Promise<T>,
  ): Promise<T> {
    return steps.store.withClaim(id, steps.hooks("this project's workspace"), () => {
      const folder = steps.store.workspace(id);
      const entries = readManifest(steps.store, source)?.slice(1) ?? [];
      const text = readTextIfPresent(join(folder, 'state'));
      fs.rmSync(join(folder, 'state'), { force: true });
      const before = text?.endsWith('\n') && entries.length > 0 && !afresh ? (JSON.parse(text) as State) : undefined;
      const changes = changesSince(before, setting, entries, repeats);
      if (typeof changes === 'string') steps.emit({ type: 'notice', text: `building afresh: ${changes}` });
      const changed = typeof changes === 'string' ? undefined : changes;
      const state = { setting, boot: bootId(), tracksHeaders: before?.tracksHeaders ?? false, entries, altered: [] };
      return use(new Workspace(folder, source, sourcePath, state, changed));
    });
  }

  get resumes(): boolean {
    return this.changed !== undefined;
  }

  /** Makes the next build one that starts from the source alone. */
  abandon(): void {
    this.changed = undefined;
  }

  /** Brings the last build's folders into `upper`, with the changed files rewritten. Returns whether it did. */
  resume(upper: string): boolean {
    if (!this.changed) return false;
    moveWorkFolders(this.folder, upper);
    // None of them is altered, so each is a plain file under plain folders.
    for (const { path, mode } of this.changed) {
      const file = pathIn(upper, this.placeOf(path));
      fs.unlinkSync(file);
      fs.copyFileSync(pathIn(this.source.path, path), file, fs.constants.COPYFILE_EXCL);
      fs.chmodSync(file, mode);
    }
    return true;
  }

  async save(upper: string, succeeded: boolean): Promise<void> {
    // A first build that failed may have stopped halfway through configuring.
    if (!succeeded && !this.resumes) return;
    fs.rmSync(join(this.folder, 'state'), { force: true });
    if (!this.resumes) await removeTree(this.folder);
    fs.mkdirSync(this.folder, { recursive: true });
    moveWorkFolders(upper, this.folder);
    if (!this.resumes) {
      const given = new Set(this.state.entries.map(({ path }) => this.placeOf(path)));
      this.state.tracksHeaders = [...scanTree(this.folder)].some(
        ({ path, type }) => type === 'file' && DEPENDENCY_RECORD.test(path) && !given.has(path),
      );
    }
    this.state.altered = this.alteredFiles();
    fs.writeFileSync(join(this.folder, 'state'), `${JSON.stringify(this.state)}\n`);
  }

  private placeOf(path: Bytes): Bytes {
    return this.sourcePath + path.slice(SOURCE_FOLDER.length);
  }

  /** The build may have put a symlink in a folder's place, so nothing is looked at but under plain folders. */
  private alteredFiles(): Bytes[] {
    const plain = new Map<Bytes, boolean>([['', true]]);
    const statsOf = (place: Bytes): fs.Stats | undefined =>
      isPlain(splitPath(place)[0]) ? lstat(pathIn(this.folder, place)) : undefined;
    const isPlain = (folder: Bytes): boolean => {
      if (!plain.has(folder)) plain.set(folder, statsOf(folder)?.isDirectory() ?? false);
      return plain.get(folder)!;
    };
    const isIntact = ({ path, mtime, size, content }: Entry): boolean => {
      const stats = statsOf(this.placeOf(path));
      if (!stats?.isFile() || stats.size !== size) return false;
      return stats.mtimeMs === mtime * 1000 || digestOfFile(pathIn(this.folder, this.placeOf(path))) === content;
    };
    return this.state.entries.filter((entry) => entry.type === 'file' && !isIntact(entry)).map(({ path }) => path);
  }
}
