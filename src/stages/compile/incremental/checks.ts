/**
 * Whether a continued build gives what a clean one would. Each check returns the reason to start afresh, if any.
 *
 * The principle: whatever read a file that has changed must run again, and must have had no say in a result that is
 * kept. No build system is trusted to see to that. mplayer watches each run, and compares.
 */
import { toText, type Bytes, type Entry } from '../../../../layers/tree/entry.ts';
import { programOf, type Trace } from './trace.ts';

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
