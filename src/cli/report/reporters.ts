/** Turns events into lines: live ones on a terminal, plain ones elsewhere. */
import type { Changed, Event, StepReport, Reporter } from '../../events.ts';
import { formatDuration } from '../../text/units.ts';
import { someOf } from '../../text/words.ts';
import { printable, painter, wrap, type Paint } from './style.ts';

function stepLine({ name, cached, ms, digest, identical, ...step }: StepReport, paint: Paint): string {
  const reason = step.reason ?? (step.from && `from ${step.from}`);
  const outcome =
    identical !== undefined ? (identical ? 'same' : 'differs') : cached ? 'hit' : digest ? 'built' : 'redo';
  const colour = outcome === 'hit' || outcome === 'same' ? 'green' : outcome === 'differs' ? 'red' : 'yellow';
  return `${name.padEnd(9)} ${paint(colour, outcome.padEnd(5))} ${formatDuration(ms).padStart(7)}${reason ? `  ${printable(reason)}` : ''}`;
}

/** For a step that had started when its triplet ended. The error follows when all triplets have. */
function unfinishedLine(name: string, since: number, paint: Paint): string {
  return `${name.padEnd(9)} ${paint('red', 'failed')}${formatDuration(Date.now() - since).padStart(7)}`;
}

const DONE = {
  add: 'added',
  remove: 'removed',
  move: 'moved',
  relink: 'relinked',
  rewrite: 'changed',
  chmod: 'set the mode of',
  chown: 'set the owner of',
};

/** One for each pass. A file that only gets an ending, as a compressed one does, has not moved. */
function passLines(changes: Changed[]): string[] {
  const passes = new Map<string, Map<Changed['action'], string[]>>();
  for (const { pass, action, path, to } of changes) {
    const actions = passes.set(pass, passes.get(pass) ?? new Map()).get(pass)!;
    if (action !== 'move' || !to!.startsWith(`${path}.`))
      actions
        .set(action, actions.get(action) ?? [])
        .get(action)!
        .push(path);
  }
  return [...passes].map(([pass, actions]) =>
    printable(`${pass}: ${[...actions].map(([action, paths]) => `${DONE[action]} ${someOf(paths, 2)}`).join('; ')}`),
  );
}

const changeLine = ({ pass, action, path, to, reason }: Changed): string =>
  printable(`${pass}: ${DONE[action]} ${path}${to ? ` to ${to}` : ''}: ${reason}`);

/** The lasting line that an event becomes, the same on a terminal and elsewhere. */
function eventLine(event: Event, paint: Paint): string | undefined {
  if (event.type === 'step-end') return stepLine(event.step, paint);
  if (event.type === 'warning') return `${paint('yellow', 'warning:')} ${printable(event.text)}`;
  return event.type === 'notice' ? printable(event.text) : undefined;
}

/** Collects each triplet's output into whole lines, so that parallel steps do not mix within one. */
class LineSplitter {
  private readonly partial = new Map<string | undefined, string>();

  lines(triplet: string | undefined, text: string): string[] {
    const lines = ((this.partial.get(triplet) ?? '') + text).split('\n');
    const rest = lines.pop()!;
    if (rest.length > 4096) lines.push(rest);
    this.partial.set(triplet, rest.length > 4096 ? '' : rest);
    return lines;
  }
}

type Verbosity = 'quiet' | 'normal' | 'verbose';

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
    if (event.type === 'changes')
      return verbosity === 'verbose' ? event.changes.map(changeLine) : passLines(event.changes);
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
      if (event.type === 'changes')
        return passLines(event.changes).forEach((text) => this.emit({ type: 'notice', text, triplet: event.triplet }));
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
