import assert from 'node:assert/strict';
import { test } from 'node:test';
import { pacman } from '../../../../src/ecosystems/arch/handover.ts';
import { rpm } from '../../../../src/ecosystems/rpm/handover.ts';

function verdictsOf({ linter: { weighed, error } }, findings) {
  return findings.map(weighed).map((line) => (line ? (error.test(line) ? 'error' : 'warning') : 'dropped'));
}

test("rpmlint's errors about words and about bundled files fail no build, unless the file is harmful", () => {
  const findings = [
    "spelling-error ('nnn', 'Summary(en_US) nnn -> inn')",
    'zero-length /usr/lib/app/node_modules/a/empty file.js',
    'non-executable-script /usr/lib/app/environment/lib/python3.13/site-packages/a/b.py 644 /usr/bin/env python',
    'world-writable /usr/lib/app/node_modules/a/b.js 666',
    'zero-length /usr/lib/app/own.js',
    'no-binary',
  ].map((text) => `app.x86_64: E: ${text}`);
  assert.deepEqual(verdictsOf(rpm, findings), ['warning', 'dropped', 'dropped', 'error', 'error', 'error']);
});

test('namcap asks for no interpreter of bundled scripts, and for their libraries', () => {
  const bundled = "'usr/lib/app/node_modules/a/b'";
  const findings = [
    `programs ['python'] needed in scripts [${bundled}, ${bundled}]`,
    `programs ['python'] needed in scripts [${bundled}, 'usr/bin/app']`,
    `libraries ['usr/lib/libz.so.1'] needed in files [${bundled}]`,
  ].map((reason) => `app E: Dependency x detected and not included (${reason})`);
  assert.deepEqual(verdictsOf(pacman, findings), ['dropped', 'error', 'error']);
});
