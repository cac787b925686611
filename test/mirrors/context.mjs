import { randomUUID } from 'node:crypto';
import { mkdirSync, mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { isolated, remove } from './command.mjs';
import { once, progress } from './once.mjs';
import { debianRoot } from './root.mjs';

const MOUNT_AND_RUN = `
  cd "$1"; ln -s "$2" lower; shift 2
  mkdir upper work merged
  mount -t tmpfs tmpfs /run
  mount -t overlay overlay -o lowerdir=lower,upperdir=upper,workdir=work,volatile merged
  exec systemd-nspawn --directory="$PWD/merged" "$@"`;

const MAKE_KEY = `
  gpg --batch --passphrase '' --quick-generate-key 'mplayer stand-in <stand-in@example.invalid>' rsa3072 sign never
  gpg --export > /key/public.gpg
  gpg --export --armor > /key/public.asc
  gpg --export-secret-keys > /key/secret.gpg`;

async function runIn(root, dir, script, options) {
  const scratch = mkdtempSync(join(dir, 'run-'));
  try {
    return await isolated([
      ...['sh', '-ec', MOUNT_AND_RUN, 'sh', scratch, root],
      ...[
        '--quiet',
        '--register=no',
        '--keep-unit',
        '--console=pipe',
        '--as-pid2',
        '--timezone=off',
        '--link-journal=no',
      ],
      `--machine=mirror-${randomUUID()}`,
      '--setenv=LC_ALL=C.UTF-8',
      ...options,
      ...['bash', '-euo', 'pipefail', '-c', script],
    ]);
  } finally {
    await remove(scratch);
  }
}

/**
 * What a mirror's `make` is given.
 *
 *   www    the folder to fill                                        /www in the container
 *   work   a folder that is kept beside it and is not served         /work
 *   root   the suite's root, untouched                               /pristine, read-only
 *   debs   the .deb files of that root and of a few small libraries  /debs, read-only
 *   key    { armored, binary }: the public key's files               /key/public.asc and /key/public.gpg
 *   run(script, { network })  runs bash -euo pipefail on a throw-away overlay of the root, and returns its output.
 *          gpg there holds the secret key, as its only one. With `network`, apt-get works.
 *   log(message)
 */
export async function createContext(dir, folder, suite = 'sid') {
  const { root, debs } = await debianRoot(dir, suite);
  const keys = await once(dir, 'key', 'rsa', (into) =>
    runIn(root, dir, MAKE_KEY, ['--private-network', `--bind=${into}:/key`]),
  );
  const www = join(folder, 'www');
  const work = join(folder, 'work');
  mkdirSync(www);
  mkdirSync(work);
  const binds = [
    `--bind=${www}:/www`,
    `--bind=${work}:/work`,
    `--bind-ro=${root}:/pristine`,
    `--bind-ro=${debs}:/debs`,
    `--bind-ro=${keys}:/key`,
  ];
  return {
    www,
    work,
    root,
    debs,
    key: { armored: join(keys, 'public.asc'), binary: join(keys, 'public.gpg') },
    log: progress,
    run: (script, { network = false } = {}) =>
      runIn(root, dir, `gpg --batch --quiet --import /key/secret.gpg\n${script}`, [
        ...binds,
        network ? '--resolv-conf=replace-host' : '--private-network',
      ]),
  };
}
