// Debian's piuparts, on a ready base that has the package lists.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { defaultDebianMirror } from '../src/ecosystems/deb/distributions/debian-mirror.ts';
import { TEST_DIR, run, scratch } from '../test/support/harness.js';
import { isolated } from './peers.js';

const MIRROR = defaultDebianMirror(['bookworm']);
const BASE = join(TEST_DIR, 'peers/piuparts.tar.gz');
const OPTIONS = ['--distribution=bookworm', `--mirror=${MIRROR} main`];

/** It ends the processes that it takes for its own. */
const OWN_PROCESSES = ['unshare', '--pid', '--fork', '--mount-proc'];

async function readyBase() {
  if (fs.existsSync(BASE)) return;
  const words = ['--variant=minbase', '--include=eatmydata', '--skip=cleanup/apt/lists', '--format=tar'];
  const part = join(scratch(), 'base.tar.gz');
  await isolated(['mmdebstrap', ...words, 'bookworm', part, `deb ${MIRROR} bookworm main`]);
  fs.renameSync(part, BASE);
}

/** Returns the work: to install, upgrade and purge. It gives piuparts' exit status and its output. */
export async function piuparts({ packages, old }, more = []) {
  await readyBase();
  const earlier = dirname(old);
  fs.chmodSync(earlier, 0o755);
  fs.writeFileSync(join(earlier, 'Packages'), `${await run('dpkg-scanpackages', ['.'], { cwd: earlier })}\n`);
  const repository = [`--bindmount=${earlier}`, `--extra-repo=deb [trusted=yes] file:${earlier} ./`];
  const command = ['piuparts', ...OPTIONS, `--basetgz=${BASE}`, ...repository, ...more, ...packages];
  return () =>
    isolated([...OWN_PROCESSES, ...command]).then(
      (said) => ({ status: 0, said }),
      (error) => ({ status: error.exitCode, said: error.stdout }),
    );
}
