/** An incremental build: continue from the last one, check the outcome, and start afresh unless it is sound. */
import fs from 'node:fs';
import { join } from 'node:path';
import type { Finished } from '../../../../layers/sandbox/run-job.ts';
import { measureTree } from '../../../../layers/tar/pack.ts';
import { childOf, pathIn, type Bytes, type Entry } from '../../../../layers/tree/entry.ts';
import { readManifest } from '../../../../layers/tree/manifest.ts';
import { namesIn, scanTree } from '../../../../layers/tree/scan.ts';
import type { Work } from '../../../../layers/work/work.ts';
import { digestOfFile, digestOf, type Digest, type Key } from '../../../../store/digest.ts';
import { lstat, readTextIfPresent } from '../../../../store/files.ts';
import { removeTree } from '../../../../store/remove.ts';
import type { Layer } from '../../../../store/store.ts';
import type { BuildAction } from '../../../contracts/format.ts';
import type { Steps } from '../../../engine/steps.ts';
import { WORK_FOLDERS, type RunBuild } from '../../action.ts';
import { SOURCE_FOLDER } from '../../source/source.ts';
import { editsSince, whyIncomplete, whyNotStart, whyNotTrust, Tracer, merged, type Trace } from './trace.ts';

/** The regular files of a workspace. The signature tells cheaply that one has not been written. */
type Files = Record<Bytes, [signature: string, content: Digest]>;

/** What a workspace was built from, and what its last good run left. Paths are the container's. */
interface State {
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
 * The folders that an incremental build keeps, for one project and triplet, and its record of them.
 * They are moved into the build's upper folder, and back when the build has ended by itself. So an interrupted
 * build, which may leave half an object file, leaves no workspace.
 */
class Workspace {
  constructor(readonly folder: string) {}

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

/** A fault in the source, which a fresh build would only find again. */
const COMPILER_ERROR = /^\S+:\d+(:\d+)?: (fatal )?error\b/m;

const UNREPEATABLE = 'the build gives another result when it runs on what it left';

export interface Incremental {
  /** The workspace's. */
  id: Digest;
  setting: Key;
  /** Do not use what the workspace holds. */
  afresh: boolean;
  source: Layer;
  action: BuildAction;
  run: RunBuild;
}

interface Watched extends Finished {
  files: Files;
  /** Absent when some of the run could not be seen. */
  trace?: Trace;
}

/** Returns the run whose result counts. Its work folders are back in the workspace. */
export function buildIncrementally(steps: Steps, work: Work, given: Incremental): Promise<Finished> {
  return steps.store.withClaim(given.id, steps.hooks("this project's workspace"), async () => {
    const build = new Build(work, given);
    const state = build.workspace.takeState();
    const outcome = state && !given.afresh ? await build.continueFrom(state) : 'there is no finished build to continue';
    if (typeof outcome !== 'string') return outcome;
    steps.notice(`building afresh: ${outcome}`);
    const fresh = await build.afresh(outcome === UNREPEATABLE);
    if (fresh.status === 0 && !fresh.trace)
      steps.warn('--incremental has no effect, because the kernel does not show which files the build reads');
    return fresh;
  });
}

class Build {
  readonly workspace: Workspace;
  /** By their paths in the container. */
  private readonly entries: Entry[];

  constructor(
    private readonly work: Work,
    private readonly given: Incremental,
  ) {
    this.workspace = new Workspace(work.store.workspace(given.id));
    const listed = readManifest(work.store, given.source)?.slice(1) ?? [];
    const place = (path: Bytes): Bytes => given.action.sourcePath + path.slice(SOURCE_FOLDER.length);
    this.entries = listed.map((entry) => ({ ...entry, path: place(entry.path) }));
  }

  async afresh(unrepeatable: boolean): Promise<Watched> {
    await this.workspace.empty();
    const run = await this.watch();
    // A first build that failed may have stopped halfway through configuring.
    if (run.status !== 0 || !run.trace || this.entries.length === 0) return run;
    this.workspace.save({
      setting: this.given.setting,
      source: this.entries,
      files: run.files,
      trace: run.trace,
      installed: this.installed(run),
      result: await this.hashOfResult(run),
      unrepeatable: unrepeatable || undefined,
      pending: [],
    });
    return run;
  }

  /** Returns the run, or the reason to start afresh. */
  async continueFrom(last: State): Promise<Finished | string> {
    if (last.setting !== this.given.setting) return 'the dependencies or the settings changed';
    const edits = editsSince(last.source, this.entries);
    if (typeof edits === 'string') return edits;
    const edited = [...new Set([...edits.map(({ path }) => path), ...last.pending])];
    const altered = last.source.flatMap(({ path, content }) => (last.files[path]?.[1] === content ? [] : path));
    const refusal = whyNotStart(last.trace, edited, altered);
    if (refusal) return refusal;
    const state = last.always ? last : await this.repeat(last);
    if (!state) return UNREPEATABLE;

    // A run that failed may have left anything in a source file's place.
    const present = state.pending.length > 0 ? this.workspace.files(state.files) : state.files;
    if (!edited.every((path) => present[path])) return 'the last build removed a source file';
    const { sourcePath } = this.given.action;
    for (const path of edited)
      this.workspace.rewrite(path, pathIn(this.given.source.path, SOURCE_FOLDER + path.slice(sourcePath.length)));
    const run = await this.watch(state);
    if (run.status === 0) return this.accept(state, run) ?? run;
    if (!COMPILER_ERROR.test(this.work.log.tail(200))) return 'the build failed on what the last one left';
    this.workspace.save({ ...state, pending: edited });
    return run;
  }

  /** Runs the build once with nothing changed. It must give the same result, and it shows what always runs. */
  private async repeat(state: State): Promise<State | undefined> {
    if (state.unrepeatable) return undefined;
    this.work.log.write('[mplayer runs the build once without the changes, to see that it can be continued]\n');
    const run = await this.watch(state);
    if (run.status !== 0 || !run.trace || (await this.hashOfResult(run)) !== state.result) return undefined;
    this.work.log.write('[mplayer continues the build with the changes]\n');
    return { ...state, files: run.files, always: Object.keys(run.trace.reads), result: undefined };
  }

  /** Saves a sound run as the last one. Otherwise it returns what is wrong. */
  private accept(state: State, run: Watched): string | undefined {
    const { trace, files } = run;
    if (!trace) return 'the kernel did not show all that the build read';
    const known = Object.keys(files).filter((path) => state.files[path]);
    const changed = known.filter((path) => files[path]![1] !== state.files[path]![1]);
    const kept = known.filter((path) => files[path] === state.files[path]);
    const installed = this.installed(run);
    const why =
      whyNotTrust({ trace: state.trace, always: state.always! }, { trace, changed, kept }) ??
      whyIncomplete(state.installed, installed);
    if (why) return why;
    const next = { source: this.entries, files, trace: merged(state.trace, trace), installed, pending: [] };
    this.workspace.save({ ...state, ...next });
    return undefined;
  }

  /** Runs the build: on what the workspace holds when there is a state, and else on a copy of the source. */
  private async watch(state?: State): Promise<Watched> {
    const tracer = new Tracer(WORK_FOLDERS, state?.trace.end ?? 0);
    const resume = state && ((upper: string): void => moveWorkFolders(this.workspace.folder, upper));
    const finished = await this.given.run({ resume, onAccess: tracer.onAccess });
    moveWorkFolders(finished.upper, this.workspace.folder);
    const files = this.workspace.files(state?.files ?? {}, (path) => tracer.wrote(path));
    const trace = tracer.finish((path) => path in files, this.given.action.records ?? []);
    return { ...finished, files, trace: finished.watched ? trace : undefined };
  }

  /** A symlink in the folder's place would lead to the host. */
  private outputOf({ upper }: Finished): string | undefined {
    const folder = join(upper, this.given.action.output);
    return lstat(folder)?.isDirectory() ? folder : undefined;
  }

  private installed(run: Finished): Bytes[] {
    const folder = this.outputOf(run);
    return folder ? [...scanTree(folder)].map(({ path }) => path) : [];
  }

  /** Times are left out, as a layer clamps them. */
  private async hashOfResult(run: Finished): Promise<Digest> {
    const folder = this.outputOf(run);
    const entries = folder ? (await measureTree(folder, this.work.signal)).entries : [];
    return digestOf(JSON.stringify(entries.map((entry) => ({ ...entry, mtime: 0 }))));
  }
}
