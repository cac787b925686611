/** The lasting lines that events become, the same on a terminal and elsewhere. */
import { formatDuration } from '../../text/units.ts';
import type { Event, StepReport } from '../../events.ts';
import { printable, type Paint } from './style.ts';

function stepLine({ name, cached, ms, digest, identical, ...step }: StepReport, paint: Paint): string {
  const reason = step.reason ?? (step.from && `from ${step.from}`);
  const outcome =
    identical !== undefined ? (identical ? 'same' : 'differs') : cached ? 'hit' : digest ? 'built' : 'redo';
  const colour = outcome === 'hit' || outcome === 'same' ? 'green' : outcome === 'differs' ? 'red' : 'yellow';
  return `${name.padEnd(9)} ${paint(colour, outcome.padEnd(5))} ${formatDuration(ms).padStart(7)}${reason ? `  ${printable(reason)}` : ''}`;
}

/** For a step that had started when its triplet ended. The error follows when all triplets have. */
export function unfinishedLine(name: string, since: number, paint: Paint): string {
  return `${name.padEnd(9)} ${paint('red', 'failed')}${formatDuration(Date.now() - since).padStart(7)}`;
}

export function eventLine(event: Event, paint: Paint): string | undefined {
  if (event.type === 'step-end') return stepLine(event.step, paint);
  if (event.type === 'warning') return `${paint('yellow', 'warning:')} ${printable(event.text)}`;
  return event.type === 'notice' ? printable(event.text) : undefined;
}

/** Collects each triplet's output into whole lines, so that parallel steps do not mix within one. */
export class LineSplitter {
  private readonly partial = new Map<string | undefined, string>();

  lines(triplet: string | undefined, text: string): string[] {
    const lines = ((this.partial.get(triplet) ?? '') + text).split('\n');
    const rest = lines.pop()!;
    if (rest.length > 4096) lines.push(rest);
    this.partial.set(triplet, rest.length > 4096 ? '' : rest);
    return lines;
  }
}
