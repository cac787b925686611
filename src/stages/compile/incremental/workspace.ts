/** The folders that an incremental build keeps, one workspace for each project and triplet, and its record of them. */
import fs from 'node:fs';
import { join } from 'node:path';
import { childOf, pathIn, type Bytes, type Entry } from '../../../../layers/tree/entry.ts';
import { namesIn } from '../../../../layers/tree/scan.ts';
import { digestOfFile, type Digest, type Key } from '../../../../store/digest.ts';
import { lstat, readTextIfPresent } from '../../../../store/files.ts';
import { removeTree } from '../../../../store/remove.ts';
import { WORK_FOLDERS } from '../../action.ts';
import type { Trace } from './trace.ts';

/** The regular files of a workspace. The signature tells cheaply that one has not been written. */
export type Files = Record<Bytes, [signature: string, content: Digest]>;

/** What a workspace was built from, and what its last good run left. Paths are the container's. */
export interface State {
  /** The key of all the build's inputs but the source. */
  setting: Key;
  source: Entry[];
  files: Files;
  trace: Trace;
  installed: Bytes[];
  /** The hash of the clean build's result, until a run with no change has been compared with it. */
  result?: Digest;
  /** What that run showed: the readers that always run, or that the build cannot be repeated. */
  always?: string[];
  unrepeatable?: true;
  /** The source files that runs which failed have seen with other content. */
  pending: Bytes[];
}

/** Nothing in a workspace is flushed, so it is not trusted after a restart. The number is the record's version. */
const stamp = (): string => `2 ${fs.readFileSync('/proc/sys/kernel/random/boot_id', 'utf8')}`;

/**
 * Its folders are moved into the build's upper folder, and back when the build has ended by itself. So an interrupted
 * build, which may leave half an object file, leaves no workspace.
 */
export class Workspace {
  constructor(private readonly folder: string) {}

  /** The workspace is void from here until `save`. */
  takeState(): State | undefined {
    const file = join(this.folder, 'state');
    const text = readTextIfPresent(file);
    fs.rmSync(file, { force: true });
    const state = text?.endsWith('\n') ? (JSON.parse(text) as State & { boot: string }) : undefined;
    return state?.boot === stamp() ? state : undefined;
  }

  save(state: State): void {
    fs.writeFileSync(join(this.folder, 'state'), `${JSON.stringify({ ...state, boot: stamp() })}\n`);
  }

  async empty(): Promise<void> {
    await removeTree(this.folder);
    fs.mkdirSync(this.folder, { recursive: true });
  }

  lendTo(upper: string): void {
    moveWorkFolders(this.folder, upper);
  }

  takeFrom(upper: string): void {
    moveWorkFolders(upper, this.folder);
  }

  /** `path` must be one of `files()`, and so a plain file under plain folders. Its hard links change with it. */
  rewrite(path: Bytes, from: Buffer): void {
    fs.copyFileSync(from, pathIn(this.folder, path));
  }

  /** It follows no symlink. A file is hashed unless `known` has its signature. */
  files(known: Files, wasWritten: (path: Bytes) => boolean = () => false): Files {
    const files: Files = {};
    const visit = (path: Bytes): void => {
      const file = pathIn(this.folder, path);
      const stats = fs.lstatSync(file, { bigint: true });
      if (stats.isDirectory()) for (const name of namesIn(this.folder, path)) visit(childOf(path, name));
      if (!stats.isFile()) return;
      const signature = `${stats.size} ${stats.mtimeNs} ${stats.ino}`;
      const same = known[path]?.[0] === signature && !wasWritten(path);
      files[path] = same ? known[path]! : [signature, digestOfFile(file)];
    };
    for (const name of WORK_FOLDERS) if (lstat(join(this.folder, name))) visit(name);
    return files;
  }
}

function moveWorkFolders(from: string, to: string): void {
  for (const name of WORK_FOLDERS)
    if (lstat(join(from, name))?.isDirectory()) fs.renameSync(join(from, name), join(to, name));
}
