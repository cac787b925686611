import type { Reporter } from '../../events.ts';
import { eventLine, unfinishedLine } from './lines.ts';
import { painter, printable, wrap } from './style.ts';

const SPINNER = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';
const FRAME_MS = 100;
/** Erasing the rest of the screen in one go would, from its top row, copy every frame into tmux's history. */
const ERASE_LINE_ABOVE = '\r\x1b[A\x1b[2K';

interface Running {
  step: string;
  since: number;
  detail: string;
}

/** Finished steps scroll up under their triplet's name. Below them, each running triplet has one live line. */
export function terminalReporter(stream: NodeJS.WriteStream): Reporter {
  const paint = painter(stream);
  const running = new Map<string, Running>();
  let heading: string | undefined;
  let drawn = 0;

  function draw(lasting = ''): void {
    const spinner = SPINNER[Math.floor(Date.now() / FRAME_MS) % SPINNER.length];
    const live = [...running]
      .slice(0, Math.max((stream.rows || 24) - 2, 1))
      .map(([triplet, { step, since, detail }]) => {
        const head = [spinner, triplet, step, `${Math.floor((Date.now() - since) / 1000)} s`]
          .filter(Boolean)
          .join('  ');
        const room = (stream.columns || 80) - 1;
        // Only ASCII is sure to take one column, and a line that wraps could not be erased.
        return `${head.slice(0, room)}${paint('dim', `  ${detail.replace(/[^ -~]/g, ' ')}`.slice(0, Math.max(room - head.length, 0)))}\n`;
      });
    if (drawn + live.length > 0 || lasting) stream.write(`${ERASE_LINE_ABOVE.repeat(drawn)}${lasting}${live.join('')}`);
    drawn = live.length;
  }
  const timer = setInterval(draw, FRAME_MS).unref();

  return {
    emit(event) {
      const triplet = event.triplet ?? '';
      const current = running.get(triplet) ?? { step: '', since: Date.now(), detail: '' };
      if (event.type === 'step-start') running.set(triplet, { step: event.name, since: Date.now(), detail: '' });
      if (event.type === 'activity' || event.type === 'progress')
        running.set(triplet, { ...current, detail: event.text });
      if (event.type === 'output')
        current.detail = printable(event.text.slice(-1000)).trimEnd().split('\n').at(-1)!.trim() || current.detail;
      if (event.type === 'step-end' || event.type === 'target-end') running.delete(triplet);
      const failed = event.type === 'target-end' && current.step !== '';
      const line = failed ? unfinishedLine(current.step, current.since, paint) : eventLine(event, paint);
      if (line === undefined) return event.type === 'target-end' ? draw() : undefined;
      const title = triplet && triplet !== heading ? `${paint('bold', triplet)}\n` : '';
      heading = triplet;
      draw(`${title}${wrap(`${triplet ? '  ' : ''}${line}`, stream, event.type === 'step-end' ? 27 : 4)}\n`);
    },
    close() {
      clearInterval(timer);
      running.clear();
      draw();
    },
  };
}
