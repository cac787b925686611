/**
 * What each run of a build did with the files of its workspace, and whether a continued build gives what a clean one
 * would. Each check returns the reason to start afresh, if any.
 *
 * The principle: whatever read a file that has changed must run again, and must have had no say in a result that is
 * kept. No build system is trusted to see to that. mplayer watches each run, and compares.
 */
import type { Access } from '../../../../layers/sandbox/watch.ts';
import { toText, type Bytes, type Entry } from '../../../../layers/tree/entry.ts';

/** When a reader first read a file, and how many processes of that name did. Times count events. */
export type Reading = [at: number, times: number];

export interface Trace {
  /**
   * By reader, then by file. A reader is a process, under a name that it has in every run: its program and the first
   * file that it read, as in `cc1 project/main.c`.
   */
  reads: Record<string, Record<Bytes, Reading>>;
  /** Each file's last write. */
  writes: Record<Bytes, number>;
  /** The time after its last event. */
  end: number;
}

interface Process {
  program: string;
  reads: Map<Bytes, number>;
  writes: Set<Bytes>;
}

/** It runs with every program, and is none itself. */
const LOADER = /^ld(-[\w.-]+|64)?\.so(\.\d+)?$/;

const programOf = (reader: string): string => reader.slice(0, reader.indexOf(' '));

export class Tracer {
  private readonly running = new Map<number, Process>();
  private readonly processes: Process[] = [];
  private readonly writes = new Map<Bytes, number>();

  /** `folders` are the top-level ones to follow. */
  constructor(
    private readonly folders: string[],
    private clock: number,
  ) {}

  readonly onAccess = ({ kind, pid, path }: Access): void => {
    const name = kind === 'run' ? path.slice(path.lastIndexOf('/') + 1).replaceAll(' ', '_') : undefined;
    if (name && !LOADER.test(name)) this.start(pid, name);
    if (!this.folders.includes(path.slice(0, path.indexOf('/')))) return;
    const process = this.running.get(pid) ?? this.start(pid, 'subshell');
    const now = this.clock++;
    if (kind === 'write') {
      process.writes.add(path);
      this.writes.set(path, now);
    } else if (!process.reads.has(path)) process.reads.set(path, now);
  };

  wrote(path: Bytes): boolean {
    return this.writes.has(path);
  }

  /**
   * Only files that are there at the end count, since temporary ones have other names in each run. A process that wrote
   * to a file of `records` only kept a list, which no result depends on.
   */
  finish(exists: (path: Bytes) => boolean, records: Bytes[]): Trace {
    const trace: Trace = { reads: {}, writes: {}, end: this.clock };
    for (const [path, at] of this.writes) if (exists(path)) trace.writes[path] = at;
    for (const { program, reads, writes } of this.processes) {
      if (records.some((path) => writes.has(path))) continue;
      const inputs = [...reads].filter(([path]) => exists(path) && !writes.has(path));
      if (inputs.length === 0) continue;
      const files = (trace.reads[`${program} ${inputs[0]![0]}`] ??= {});
      for (const [path, at] of inputs) {
        // What it read is no longer there.
        if (at < (trace.writes[path] ?? 0)) continue;
        files[path] = [files[path]?.[0] ?? at, (files[path]?.[1] ?? 0) + 1];
      }
    }
    return trace;
  }

  private start(pid: number, program: string): Process {
    const process = { program, reads: new Map<Bytes, number>(), writes: new Set<Bytes>() };
    this.running.set(pid, process);
    this.processes.push(process);
    return process;
  }
}

/** What is known of a workspace after one more run: a reader that did not run again still stands for its results. */
export function merged(old: Trace, fresh: Trace): Trace {
  const reads = { ...old.reads };
  for (const [reader, files] of Object.entries(fresh.reads)) {
    const known = (reads[reader] = { ...reads[reader] });
    for (const [path, reading] of Object.entries(files))
      if (reading[1] >= (known[path]?.[1] ?? 0)) known[path] = reading;
  }
  return { reads, writes: { ...old.writes, ...fresh.writes }, end: fresh.end };
}

/**
 * Programs that turn files into files, and decide nothing else. Any other, such as make or a shell, may pass on what it
 * read in ways that cannot be seen. A name that is missing here costs time, and never a wrong package.
 */
const TRANSLATOR =
  /^(\w+-(\w+-)?linux-\w+-)?(cc1\w*|f951|lto1|clang|as|nasm|yasm|ld(\.\w+)?|lld|mold|ar|ranlib|strip|objcopy|rustc|go|compile|valac|msgfmt|install|cp)(-[\d.]+)?$/;

/** What the runs so far have shown. */
export interface Evidence {
  trace: Trace;
  /** The readers that run even when nothing has changed. */
  always: string[];
}

/** What a continued run did. */
export interface Continued {
  trace: Trace;
  /** The files whose content is new: edited sources, and what the run made of them. */
  changed: Bytes[];
  /** The results of earlier runs that it did not write again. */
  kept: Bytes[];
}

const shown = (path: Bytes): string => toText(path).replace(/^(project|build\/source)\//, '');

function readersOf({ reads }: Trace, path: Bytes): string[] {
  return Object.keys(reads).filter((reader) => reads[reader]![path]);
}

/** The source files whose content differs. A wildcard or a test for a file leaves no trace, so the rest must be equal. */
export function editsSince(before: Entry[], now: Entry[]): Entry[] | string {
  const shape = (list: Entry[]): string =>
    JSON.stringify(list.map(({ path, type, mode, target }) => [path, type, mode, target]));
  if (shape(before) !== shape(now)) return 'files were added, removed or renamed';
  return now.filter((entry, place) => entry.content !== before[place]!.content);
}

/** Before a run. */
export function whyNotStart(trace: Trace, edited: Bytes[], altered: Bytes[]): string | undefined {
  for (const path of edited) {
    if (altered.includes(path)) return `the last build changed its own source, ${shown(path)}`;
    const program = readersOf(trace, path)
      .map(programOf)
      .find((name) => !TRANSLATOR.test(name));
    if (program) return `${shown(path)} is read by ${program}, so it may decide how other files are built`;
  }
  return undefined;
}

/** After a run. */
export function whyNotTrust({ trace, always }: Evidence, run: Continued): string | undefined {
  const writtenAt = (path: Bytes): number => trace.writes[path] ?? -1;
  const newest = run.kept.reduce((latest, path) => (writtenAt(path) > writtenAt(latest) ? path : latest), '');
  for (const path of run.changed) {
    for (const reader of readersOf(trace, path)) {
      const [at, times] = trace.reads[reader]![path]!;
      const program = programOf(reader);
      if ((run.trace.reads[reader]?.[path]?.[1] ?? 0) < times) {
        const first = reader.slice(program.length + 1);
        const which = first === path ? program : `${program}, for ${shown(first)},`;
        return `${shown(path)} changed, and ${which} did not read it again`;
      }
      // A translator that always runs may be answering a question of the build system's.
      const hasSay = !TRANSLATOR.test(program) || always.includes(reader);
      if (hasSay && at < writtenAt(newest))
        return `${shown(path)} changed, and ${shown(newest)} was not made again, which may depend on it through ${program}`;
    }
  }
  return undefined;
}

export function whyIncomplete(installed: Bytes[], now: Bytes[]): string | undefined {
  const present = new Set(now);
  const lost = installed.find((path) => !present.has(path));
  return lost && `the continued build did not install /${toText(lost)} again`;
}
