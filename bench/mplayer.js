// How the cases run mplayer.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { BOOKWORM, REPO, SHARED_CACHE, configFile, mplayer, scratch, writeFiles } from '../test/support/harness.js';
import { BUILD_ENV } from './peers.js';

/** Runs a command with as little of the harness's own time as can be. NODE_EXTRA_CA_CERTS would slow each start of Node. */
export function timed(program, args) {
  const env = { ...process.env, ...BUILD_ENV, NODE_EXTRA_CA_CERTS: undefined };
  return execFileSync(program, args, { env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });
}

/** The installed command, with what a user would type, and a check that it did the expected thing. */
export function mplayerOn(folder, outcome, args = [], options = {}) {
  const { cache = () => SHARED_CACHE, triplet = BOOKWORM, program = join(REPO, 'bin/mplayer.cjs') } = options;
  const words = ['build', folder, triplet, '-o', scratch('output'), '--config', configFile(''), ...args];
  return () => {
    const line = [program, ...words, '--cache-path', cache()];
    assert.match(timed(process.execPath, line), new RegExp(`^${outcome} `));
  };
}

/** Runs mplayer, and returns the most memory that its own process held, in MB. */
export async function peakMemory(args, options) {
  const folder = scratch('memory');
  const probe = `const fs = require('fs');
    process.on('exit', () => fs.writeFileSync(__dirname + '/status', fs.readFileSync('/proc/self/status')));`;
  writeFiles({ 'probe.cjs': probe }, folder);
  await mplayer(args, { ...options, env: { ...options?.env, NODE_OPTIONS: `--require ${join(folder, 'probe.cjs')}` } });
  return (Number(/VmHWM:\s*(\d+)/.exec(fs.readFileSync(join(folder, 'status'), 'utf8'))[1]) * 1024) / 1e6;
}
