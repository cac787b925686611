/** An incremental build: continue from the last one, check the outcome, and start afresh unless it is sound. */
import { join } from 'node:path';
import type { Finished } from '../../../../layers/sandbox/run-job.ts';
import { measureTree } from '../../../../layers/tar/pack.ts';
import { pathIn, type Bytes, type Entry } from '../../../../layers/tree/entry.ts';
import { readManifest } from '../../../../layers/tree/manifest.ts';
import { scanTree } from '../../../../layers/tree/scan.ts';
import type { Work } from '../../../../layers/work/work.ts';
import { digestOf, type Digest, type Key } from '../../../../store/digest.ts';
import { lstat } from '../../../../store/files.ts';
import type { Layer } from '../../../../store/store.ts';
import type { BuildAction } from '../../../contracts/format.ts';
import type { Steps } from '../../../engine/steps.ts';
import { WORK_FOLDERS, type RunBuild } from '../../action.ts';
import { SOURCE_FOLDER } from '../../source/source.ts';
import { editsSince, whyIncomplete, whyNotStart, whyNotTrust } from './checks.ts';
import { Tracer, merged, type Trace } from './trace.ts';
import { Workspace, type Files, type State } from './workspace.ts';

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
    steps.emit({ type: 'notice', text: `building afresh: ${outcome}` });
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
    const altered = last.source.filter(({ path, content }) => last.files[path]?.[1] !== content);
    const refusal = whyNotStart(
      last.trace,
      edited,
      altered.map(({ path }) => path),
    );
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
    const resume = state && ((upper: string): void => this.workspace.lendTo(upper));
    const finished = await this.given.run({ resume, onAccess: tracer.onAccess });
    this.workspace.takeFrom(finished.upper);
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
