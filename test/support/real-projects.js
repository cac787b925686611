// Debian's source packages as projects, and a way to try the packages that come of them.
import { basename, dirname, join } from 'node:path';
import { upstreamSource } from './debian-source.js';
import { BOOKWORM, control, scratch, stdoutOf, writeFiles } from './harness.js';

/** What each upstream tarball needs in its control file. */
const UPSTREAM = {
  hello: {},
  htop: { 'Build-Depends': 'libncursesw5-dev', Depends: '${shlibs:Depends}' },
  lz4: {},
  cjson: {},
  tree: {},
};

/** An upstream tarball, with a control file in multipackager's layout. */
export async function upstreamProject(name, parent = scratch(name), cache = undefined) {
  const folder = await upstreamSource(name, parent, cache);
  return writeFiles({ 'debian/control': control(name, UPSTREAM[name]) }, folder);
}

/** Installs packages from one folder with apt in a new root, and returns what a shell command prints there. */
export function installAndRun(debs, command, triplet = BOOKWORM, options = {}) {
  const root = join(scratch('root'), 'root');
  const script = `apt-get install -y -qq "$@" >&2 && ${command}`;
  const files = debs.map((deb) => `/mnt/${basename(deb)}`);
  const shell = ['shell', root, triplet, '--private-network', '--bind-ro', `${dirname(debs[0])}:/mnt`];
  return stdoutOf([...shell, '--', 'sh', '-c', script, 'sh', ...files], options);
}
