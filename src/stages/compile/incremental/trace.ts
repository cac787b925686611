/** What one run of a build did with the files of its workspace. */
import type { Access } from '../../../../layers/sandbox/watch.ts';
import type { Bytes } from '../../../../layers/tree/entry.ts';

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

export const programOf = (reader: string): string => reader.slice(0, reader.indexOf(' '));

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
