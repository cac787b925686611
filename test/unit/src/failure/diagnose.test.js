import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { diagnose as withSigns, withBuildCause } from '../../../../src/failure/diagnose.ts';
import { MplayerError } from '../../../../store/error.ts';
import { CAUSES, SIGNS, checkCause } from '../../../support/failure-logs.js';

const LOGS = join(import.meta.dirname, '../../../fixtures/failures');
const logOf = (name) => fs.readFileSync(join(LOGS, `${name}.log`));
const diagnose = (log) => withSigns(log, SIGNS);
const failed = (name, hadNetwork) =>
  withBuildCause(new MplayerError('failed', 'Failed', { hint: 'Usual' }), logOf(name), SIGNS, hadNetwork);

for (const name of Object.keys(CAUSES)) test(`the cause is found: ${name}`, () => checkCause(LOGS, name));

test('a failure names its cause, shows it with the end of the log, and has a hint that fits', () => {
  const { message, hint, logTail } = failed('buried-error');
  assert.match(message, /^Failed: main\.c:2:10: error: ‘missing’ undeclared/);
  assert.match(hint, /main\.c:2 does not compile/);
  assert.match(logTail, /^cc [^]*return missing;[^]*\n\[\d+ more lines\]\n[^]*not remade because of errors\.$/);
  assert.match(failed('cmake-pkg-config').hint, /module gtk\+-3\.0 is missing.*--with/);
  assert.match(failed('network-curl').hint, /only with --network/);
  assert.match(failed('network-curl', true).hint, /host's network/);
});

test("an unknown tool's last words are quoted, and nothing is claimed about them", () => {
  const { message, hint, logTail } = failed('make-unknown');
  assert.deepEqual([message, hint, logTail.split('\n')[0]], ['Failed: Bad grammar', 'Usual', 'Bad grammar']);
});

test('what a build survived long before its end is not blamed', () => {
  const later = Buffer.from('working\n'.repeat(70));
  for (const name of ['bash-command', 'git-repository', 'network-curl', 'python-module'])
    assert.equal(diagnose(Buffer.concat([logOf(name), later])), undefined, name);
});

test('only the last 4 MiB are read', () => {
  const after = (mebibytes) =>
    Buffer.concat([logOf('gcc-header'), Buffer.alloc(mebibytes << 20, `${'x'.repeat(999)}\n`)]);
  assert.deepEqual([diagnose(after(3)).problem.subject, diagnose(after(4))], ['zlib.h', undefined]);
});

test('colours, CRLF, progress bars and an earlier phase with errors of its own change nothing', () => {
  const name = fc.constantFrom(...Object.keys(CAUSES));
  const phase = fc.constantFrom('   dh_auto_build', 'Executing(%build): /bin/sh', '==> Starting build()...');
  const dress = fc.constantFrom('$&', '\x1b[1;31m$&\x1b[0m', '$&\r', '50%\r100%\r$&');
  fc.assert(
    fc.property(name, name, phase, dress, (earlier, last, start, form) => {
      const log = `${logOf(earlier)}${start}\n${logOf(last)}`.replace(/^.+$/gm, form);
      const [{ problem, line, excerpt }, plain] = [diagnose(Buffer.from(log)), diagnose(logOf(last))];
      assert.deepEqual([problem, line], [plain.problem, plain.line]);
      assert.ok(excerpt.split('\n').length <= 22);
    }),
    { seed: 1, numRuns: 300 },
  );
});
