// An ordinary user. The account and its subordinate ids exist only in the mount namespace of each of its commands.
import fs from 'node:fs';
import { join } from 'node:path';
import { REPO, TEST_DIR, afterMounting, openScratch, run, scratch, writeFiles } from './harness.js';

export const [UID, GID] = [4242, 4243];

/**
 * Returns the harness's options for running mplayer as that user, with a new home and the store in it. `ids` is the
 * range in /etc/subuid and /etc/subgid, `first` a script that root runs before, and `under` a command of root's that runs
 * the rest. From here on, scratch folders are open to all.
 */
export function ordinaryUser({ ids = '300000:65536', first = '', under = [], home = scratch('home') } = {}) {
  openScratch();
  fs.chownSync(home, UID, GID);
  const own = writeFiles({
    passwd: `${fs.readFileSync('/etc/passwd', 'utf8')}builder:x:${UID}:${GID}::${home}:/bin/sh\n`,
    ids: `other:100000:65536\n${ids ? `builder:${ids}\n` : ''}`,
    node: '',
  });
  // The checkout and Node may lie in root's home.
  const script = `mount --bind "$1/passwd" /etc/passwd
    for kind in uid gid; do mount --bind "$1/ids" /etc/sub$kind; done
    mount --bind "$2" "$1/node"
    mount --bind -o X-mount.mkdir "$3/dist" "$1/dist"
    mount --bind -o X-mount.mkdir "$4/node_modules" "$1/node_modules"
    ${first}`;
  const become = ['setpriv', `--reuid=${UID}`, `--regid=${GID}`, '--groups=100'];
  const prefix = [...afterMounting(script, own, process.execPath, TEST_DIR, REPO), ...under, ...become];
  const env = { HOME: home, XDG_CACHE_HOME: '', XDG_CONFIG_HOME: '' };
  return {
    home,
    options: { prefix, env, node: join(own, 'node'), bin: join(own, 'dist/mplayer.js'), cache: join(home, 'cache') },
    /** Runs another program as the user. */
    run: (...command) => run(prefix[0], [...prefix.slice(1), ...command], { env, cwd: home }),
  };
}
