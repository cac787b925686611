// The released programs, built from this repository's history.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { REPO, run, scratch } from './harness.js';

/** Every commit that was released. Never take one out. */
export const RELEASES = ['37813f7', '523b6d3'];

/** Builds a commit with the libraries of its own package-lock.json. Returns its program, for the harness's `bin`. */
export async function releasedProgram(commit) {
  const [cwd, tar] = [scratch('release'), join(scratch('archive'), 'release.tar')];
  await run('git', ['-c', `safe.directory=${REPO}`, 'archive', '--output', tar, commit], { cwd: REPO }).catch((error) =>
    assert.fail(`This test needs the released commit ${commit}: run it in a full clone.\n${error.message}`),
  );
  await run('tar', ['-xf', tar], { cwd });
  await run('npm', ['ci', '--omit=dev', '--ignore-scripts', '--prefer-offline', '--no-audit', '--no-fund'], { cwd });
  await run('npm', ['run', 'build'], { cwd });
  return join(cwd, 'bin/mplayer.cjs');
}
