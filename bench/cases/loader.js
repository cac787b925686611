// A cached build through the chunk loader, beside plain bundles of the same source.
import fs from 'node:fs';
import { join } from 'node:path';
import { build as bundle } from 'esbuild';
import { bundleOptions } from '../../scripts/bundle-options.js';
import { REPO, TEST_DIR, build } from '../../test/support/harness.js';
import { interleave, ratio } from '../measure.js';
import { mplayerOn } from '../mplayer.js';
import { BUILD_ENV } from '../peers.js';

/** Runs the plain bundle from the code that V8 compiled in the first run: all of it with `--no-lazy`, or else what ran. */
const withCompiledCode = (flag) => `const fs = require('node:fs');
const kept = __filename + '.cache';
const cachedData = fs.existsSync(kept) ? fs.readFileSync(kept) : undefined;
const text = '(function (require, __filename) {' + fs.readFileSync(__dirname + '/plain.cjs', 'latin1') + '\\n})';
if (!cachedData) require('node:v8').setFlagsFromString('${flag}');
const script = new (require('node:vm').Script)(text, { cachedData });
if (!cachedData) require('node:v8').setFlagsFromString('--lazy');
if (!cachedData) process.on('exit', () => fs.writeFileSync(kept, script.createCachedData()));
script.runInThisContext()(require, __filename);`;

export async function plainBundles(rounds) {
  const [plain, all, used] = ['plain.cjs', 'all.cjs', 'used.cjs'].map((name) => join(TEST_DIR, 'dist', name));
  const banner = { js: "'use strict'; const __url = require('node:url').pathToFileURL(__filename).href;" };
  const supported = { 'dynamic-import': false };
  await bundle({ ...bundleOptions('plain'), absWorkingDir: REPO, outfile: plain, format: 'cjs', banner, supported });
  for (const file of [all, used]) {
    fs.rmSync(`${file}.cache`, { force: true });
    fs.writeFileSync(file, withCompiledCode(file === all ? '--no-lazy' : '--lazy'));
  }

  const folder = join(REPO, 'examples/hello');
  await build(folder, { env: BUILD_ENV });
  const programs = { 'the loader': undefined, 'one file': plain, 'all compiled': all, 'compiled as used': used };
  const contenders = Object.fromEntries(
    Object.entries(programs).map(([name, program]) => [name, mplayerOn(folder, 'cached', [], { program })]),
  );
  await interleave(1, contenders);
  const series = await interleave(rounds * 21, contenders);
  return {
    title: 'Nothing changed, by the way that the program is loaded',
    series,
    ratios: [
      ratio(series, 'the loader', 'one file', { atMost: 0.9 }),
      ratio(series, 'the loader', 'all compiled'),
      ratio(series, 'the loader', 'compiled as used'),
    ],
  };
}
