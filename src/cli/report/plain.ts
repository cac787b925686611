import type { Event, Reporter } from '../../events.ts';
import { LineSplitter, eventLine, unfinishedLine } from './lines.ts';
import { painter, printable } from './style.ts';

export type Verbosity = 'quiet' | 'normal' | 'verbose';

/** One line for each event, for logs and pipes. */
export function plainReporter(stream: NodeJS.WriteStream, verbosity: Verbosity): Reporter {
  const paint = painter(stream);
  const splitter = new LineSplitter();
  const started = new Map<string | undefined, { name: string; since: number }>();
  function linesOf(event: Event): (string | undefined)[] {
    if (verbosity === 'quiet') return [event.type === 'warning' ? eventLine(event, paint) : undefined];
    if (event.type === 'output')
      return verbosity === 'verbose'
        ? splitter.lines(event.triplet, event.text).map((line) => `| ${printable(line)}`)
        : [];
    if (event.type === 'step-start') {
      started.set(event.triplet, { name: event.name, since: Date.now() });
      return [`${event.name.padEnd(9)} ...`];
    }
    if (event.type === 'step-end') started.delete(event.triplet);
    const open = event.type === 'target-end' && started.get(event.triplet);
    if (open) return [unfinishedLine(open.name, open.since, paint)];
    return [event.type === 'activity' ? printable(event.text) : eventLine(event, paint)];
  }
  return {
    emit(event) {
      const prefix = event.triplet ? `[${event.triplet}] ` : '';
      const text = linesOf(event).map((line) => (line === undefined ? '' : `${prefix}${line}\n`));
      if (text.some(Boolean)) stream.write(text.join(''));
    },
    close() {},
  };
}
