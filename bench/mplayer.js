// How the cases run mplayer.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import {
  BOOKWORM,
  REPO,
  SHARED_CACHE,
  configFile,
  mplayer,
  run,
  scratch,
  writeFiles,
} from '../test/support/harness.js';
import { BUILD_ENV } from './peers.js';

/** The installed command, with what a user would type, and a check that it did the expected thing. */
export function mplayerOn(folder, outcome, args = [], cache = () => SHARED_CACHE) {
  const words = ['build', folder, BOOKWORM, '-o', scratch('output'), '--config', configFile(''), ...args];
  return async () => {
    const line = [join(REPO, 'bin/mplayer.cjs'), ...words, '--cache-path', cache()];
    assert.match(await run(process.execPath, line, { env: BUILD_ENV }), new RegExp(`^${outcome} `));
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
