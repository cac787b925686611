// Checkouts for tests, made by the host's git, which reads no settings of the user's.
import { execFileSync } from 'node:child_process';
import { scratch, writeFiles } from './harness.js';

const ENV = {
  PATH: process.env.PATH,
  GIT_CONFIG_NOSYSTEM: '1',
  ...Object.fromEntries(
    ['AUTHOR', 'COMMITTER'].flatMap((role) => [
      [`GIT_${role}_NAME`, 'Tests'],
      [`GIT_${role}_EMAIL`, 'tests@example.org'],
    ]),
  ),
};

/** Runs shell commands in a folder, and returns their output. `commit` commits all that is not ignored. */
export function inCheckout(folder, commands, input) {
  const commit = 'commit() { git add -A; git commit -q --allow-empty -m "${1-A change}"; }';
  return execFileSync('sh', ['-ec', `${commit}\n${commands}`], { cwd: folder, env: ENV, input, stdio: 'pipe' })
    .toString()
    .trimEnd();
}

/** A repository with one commit of `tracked`, and then the `loose` files. */
export function checkout(tracked, loose = {}, folder = scratch('checkout')) {
  inCheckout(writeFiles(tracked, folder), 'git init -q -b main; git add -Af; commit');
  return writeFiles(loose, folder);
}
