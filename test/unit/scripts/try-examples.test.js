// With a stand-in for mplayer. test/long/examples.test.js has the real one.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { execa } from 'execa';
import yaml from 'js-yaml';
import { usualTriplets } from '../../../src/ecosystems/index.ts';
import { writeFiles } from '../../support/harness.js';

const MPLAYER = `const line = process.argv.join(' ');
const answer = (json) => { console.log(JSON.stringify(json)); process.exit(1); };
if (/doctor.*down/.test(line)) answer({ checks: [{ name: 'index', status: 'failed', message: 'no answer' }] });
if (/build.*rust/.test(line)) answer({ targets: [{ error: { message: 'too\\nold' } }] });
if (/--lint/.test(line)) { console.error('a crash'); process.exit(1); }`;

test('a failure is counted and quoted, and what would only repeat it is not run', async () => {
  const bin = writeFiles({ 'mplayer.cjs': MPLAYER, gpg: '#!/bin/sh\n', gpgconf: '#!/bin/sh\n' });
  const env = { MPLAYER: join(bin, 'mplayer.cjs'), PATH: `${bin}:${process.env.PATH}`, SUDO_USER: undefined };
  const args = ['up', 'down', '--only', 'hello', '--only', 'rust'];
  const { stdout, exitCode } = await execa('scripts/try-examples', args, { env, reject: false });
  assert.equal(exitCode, 1);
  assert.deepEqual(stdout.match(/^(\| (?!-)|- ).*/gm), [
    '| Triplet | servers | build | lint | source | check | publish |',
    '| up | ok | **1/2** | **0/1** | 1/1 | 1/1 | 1/1 |',
    '| down | **failed** | not run | not run | not run | not run | not run |',
    '- up, hello, lint: `a crash`',
    '- up, rust, build: `too old`',
    '- down, servers: `index: no answer`',
  ]);
});

test('the scheduled workflow and the table of support have every usual release', async () => {
  const { triplet } = yaml.load(fs.readFileSync('.github/workflows/vendors.yml', 'utf8')).jobs.examples.strategy.matrix;
  const rows = fs.readFileSync('docs/support.md', 'utf8').split('\n');
  for (const { type, release } of await usualTriplets()) {
    assert.ok(triplet.includes(`${type}/${release}/amd64`), `${type} ${release}`);
    assert.ok(
      rows.some((row) => row.startsWith(`| \`${type}\``) && row.includes(release)),
      `${type} ${release}`,
    );
  }
});
