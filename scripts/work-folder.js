// The folder in which tests and benchmarks run: a fresh bundle of the program, a store and scratch space.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';

export const REPO = join(import.meta.dirname, '..');

/** Ends the servers that the harness started in this run. */
function stopStandIns(scratch) {
  for (const name of fs.readdirSync(scratch).filter((file) => file.endsWith('.pid'))) {
    const pid = Number(fs.readFileSync(join(scratch, name), 'utf8'));
    if (fs.existsSync(`/proc/${pid}`)) process.kill(pid);
  }
}

/** Sets up a folder under `parent`, and this process's environment, for test/support/harness.js. It goes at exit. */
export function enterScratchFolder(parent) {
  const kept = process.env.MPLAYER_TEST_DIR;
  const folder = (process.env.MPLAYER_TEST_DIR = kept ?? fs.mkdtempSync(join(parent, 'mplayer-test-')));
  const scratch = join(folder, 'scratch');
  // A run that was killed has left its servers' addresses here.
  execFileSync('rm', ['-rf', '--one-file-system', '--', scratch]);
  fs.mkdirSync(scratch, { recursive: true });
  fs.chmodSync(folder, 0o755);
  for (const name of ['SUDO_UID', 'SUDO_GID', 'SOURCE_DATE_EPOCH', 'DEB_BUILD_OPTIONS', 'DEB_BUILD_PROFILES'])
    delete process.env[name];
  process.on('exit', () => {
    stopStandIns(scratch);
    execFileSync('rm', ['-rf', '--one-file-system', '--', kept ? scratch : folder]);
  });
  return folder;
}

/** The same, with the program in it and room for a store. */
export function enterWorkFolder() {
  if (process.geteuid() !== 0) {
    console.error('This mounts layers and starts containers, so it must run as root.');
    process.exit(1);
  }
  // /tmp is often too small for a store.
  const folder = enterScratchFolder('/var/tmp');
  fs.rmSync(join(folder, 'node_modules'), { force: true });
  fs.symlinkSync(join(REPO, 'node_modules'), join(folder, 'node_modules'));
  fs.writeFileSync(join(folder, 'package.json'), '{ "type": "module" }\n');
  execFileSync(process.execPath, ['scripts/bundle.js', join(folder, 'dist')], { cwd: REPO, stdio: 'inherit' });
}
