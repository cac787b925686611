// The languages' scripts go on after a fault of the code that they are given, and end after one of the machine's.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import unpack from '../../../../src/stages/languages/unpack.sh';
import died from '../../../../src/rules/languages/died.sh';
import online from '../../../../src/rules/node/online.sh';
import byteCode from '../../../../src/rules/languages/python/byte-code.sh';
import { scratch, writeFiles } from '../../../support/harness.js';
import { tarball } from '../../../support/language-registries.js';

/** Runs a script in a folder that stands for the container's own. `programs` take the place of the host's. */
function statusOf(text, args, folder = scratch(), programs = {}) {
  const env = { PATH: `${writeFiles(programs)}:${process.env.PATH}`, UPSTREAM: folder, TMP: '.' };
  const moved = text.replace('cd /unpacked', '');
  return spawnSync('bash', ['-e', '-o', 'pipefail', '-O', 'inherit_errexit', '-c', moved, '', ...args], {
    cwd: folder,
    stdio: 'ignore',
    env,
  }).status;
}
const KILLED = '#!/bin/sh\nkill -9 $$\n';

test("a compiler's death is told from its complaint", () => {
  const isDeath = (status, log) => statusOf(`${died}died "$@"`, [status, 'log'], writeFiles({ log })) === 0;
  assert.equal(isDeath('101', 'error[E0425]: cannot find value'), false);
  assert.equal(isDeath('137', ''), true);
  for (const log of ['rustc (signal: 9, SIGKILL: kill)', 'compile: signal: killed', 'write a: no space left on device'])
    assert.equal(isDeath('1', log), true, log);
});

test('a file that is no Python leaves the others compiled, and a Python that dies fails the step', () => {
  const folder = writeFiles({ 'a.py': 'print "old"\n', 'b.py': '' });
  assert.equal(statusOf(`${byteCode}compile_all .`, [], folder), 0);
  assert.match(fs.readdirSync(join(folder, '__pycache__')).join(), /^b\.[\w-]+\.pyc$/);
  assert.equal(statusOf(`${byteCode}compile_all .`, [], folder, { python3: KILLED }), 1);
});

test('a source that is no archive is passed over, and a tar that dies fails the step', () => {
  const folder = writeFiles({ 'a.patch': 'text', 'b.tar.gz': tarball('b', { file: 'inside' }) });
  const args = ['a.patch', 'HEAD', 'b.tar.gz', 'HEAD'];
  assert.equal(statusOf(unpack, args, folder, { tar: KILLED }), 1);
  assert.equal(statusOf(unpack, args, folder), 0);
  assert.equal(fs.readFileSync(join(folder, 'b/file'), 'utf8'), 'inside');
});

test("of the tokens that a project asks for, only that for npm's own registry is given", () => {
  const lines = ['//usual.example/', '//usual.example.org/', '//a.example//usual.example/'].map(
    (key) => `${key}:_authToken=a\n`,
  );
  const home = writeFiles({ '.npmrc.offered': lines.join('') });
  assert.equal(statusOf(`HOME=$PWD\n${online}`, [], home, { npm: '#!/bin/sh\necho https://usual.example/\n' }), 0);
  assert.equal(fs.readFileSync(join(home, '.npmrc'), 'utf8'), lines[0]);
});
