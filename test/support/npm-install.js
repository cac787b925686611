import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { BOOKWORM, SHARED_CACHE, fileInDeb, run, scratch, scriptProject } from './harness.js';

/** Installs where no node_modules of the checkout is in reach. Without scripts, no compiler can run either. */
export async function install(t, source) {
  const prefix = fs.mkdtempSync('/var/tmp/mplayer-prefix-');
  t.after(() => fs.rmSync(prefix, { recursive: true }));
  fs.chmodSync(prefix, 0o755);
  const flags = ['--global', '--prefix', prefix, '--ignore-scripts', '--prefer-offline', '--no-audit', '--no-fund'];
  await run('npm', ['install', ...flags, source], { cwd: prefix });
  return prefix;
}

export async function bothCommandsBuild(prefix) {
  for (const name of ['mplayer', 'multipackager']) {
    const [folder, cwd] = [scriptProject('installed', `echo ${name} > "$out/by"`), scratch()];
    const args = ['--config', '/dev/null', '--cache-path', SHARED_CACHE, folder, BOOKWORM];
    await run(join(prefix, 'bin', name), args, { cwd });
    const deb = join(cwd, 'installed-bookworm_1.0-debian1_amd64.deb');
    assert.equal(await fileInDeb(deb, 'usr/share/installed/by'), `${name}\n`);
  }
}
