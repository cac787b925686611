import assert from 'node:assert/strict';
import { test } from 'node:test';
import { MplayerError } from '../../../../../store/error.ts';
import { failureText } from '../../../../../src/cli/report/style.ts';
import { plainReporter, terminalReporter } from '../../../../../src/cli/report/reporters.ts';

/* eslint-disable no-control-regex */
function terminal(isTTY = true) {
  return {
    isTTY,
    columns: 80,
    rows: 24,
    written: '',
    write(text) {
      this.written += text;
    },
    /** What stays on the screen, after the cursor has gone up and erased. */
    screen() {
      const lines = [];
      for (const [, up, line] of this.written.replace(/\x1b\[\d+m/g, '').matchAll(/(\r\x1b\[A\x1b\[2K)|(.*)\n/g)) {
        if (up) lines.pop();
        else lines.push(line);
      }
      return lines;
    },
  };
}

const end = (triplet, name, reason) => ({
  type: 'step-end',
  triplet,
  step: { name, key: 'k', digest: 'd', cached: !reason, ms: 1500, reason },
});

function play({ emit, close }, look = () => {}) {
  for (const triplet of ['debian sid amd64', 'fedora 44 amd64']) emit({ type: 'step-start', triplet, name: 'deps' });
  emit({ type: 'output', triplet: 'fedora 44 amd64', text: `\x1b[2J\x1b]0;title\x07${'語x'.repeat(100)}\n` });
  emit(end('debian sid amd64', 'deps', 'added something-long 1.0, '.repeat(4)));
  look();
  emit(end('fedora 44 amd64', 'deps'));
  for (const triplet of ['debian sid amd64', 'fedora 44 amd64']) emit({ type: 'target-end', triplet });
  close();
}

test('live lines fit the terminal, and leave only the finished steps behind', () => {
  const stream = terminal();
  play(terminalReporter(stream), () => {
    assert.match(stream.screen().at(-1), /fedora 44 amd64 +deps .* x x/);
    assert.deepEqual(
      stream.screen().filter((line) => line.length > 80),
      [],
    );
  });
  assert.deepEqual(stream.screen(), [
    'debian sid amd64',
    '  deps      built   1.5 s  added something-long 1.0, added something-long 1.0,',
    '                           added something-long 1.0, added something-long 1.0,',
    'fedora 44 amd64',
    '  deps      hit     1.5 s',
  ]);
  assert.doesNotMatch(stream.written, /2J|title/);
});

test('a step that never ends is shown as failed', () => {
  for (const reporter of [terminalReporter, plainReporter]) {
    const stream = terminal();
    const { emit, close } = reporter(stream, 'normal');
    emit({ type: 'step-start', triplet: 'debian sid amd64', name: 'build' });
    emit({ type: 'target-end', triplet: 'debian sid amd64' });
    close();
    assert.match(stream.screen().at(-1), /build +failed/);
  }
});

test('colours are for terminals without NO_COLOR', (t) => {
  const saved = process.env;
  t.after(() => (process.env = saved));
  const coloured = (isTTY, env) => {
    process.env = { TERM: 'xterm', ...env };
    const stream = terminal(isTTY);
    play(isTTY ? terminalReporter(stream) : plainReporter(stream, 'verbose'));
    return /\x1b\[\d+m/.test(stream.written + failureText(new MplayerError('x', 'y'), stream));
  };
  assert.deepEqual([coloured(true), coloured(true, { NO_COLOR: '1' }), coloured(false)], [true, false, false]);
});
