// sbuild, cowbuilder and buildah, each set up as its manual says. Their bases are kept in the work folder.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { defaultDebianMirror } from '../src/ecosystems/deb/distributions/debian-mirror.ts';
import { TEST_DIR, run, scratch, writeFiles } from '../test/support/harness.js';

export const PEER_PACKAGES = ['sbuild', 'cowbuilder', 'buildah', 'uidmap', 'time', 'strace'];
export const BUILD_ENV = { DEB_BUILD_OPTIONS: 'parallel=2 nocheck' };

const HOME = join(TEST_DIR, 'peers');
const MIRROR = defaultDebianMirror(['bookworm', 'trixie']);

/** Runs a peer in a private mount namespace, in which root has a range of ids for user namespaces. */
export function isolated(command, options) {
  const ids = join(writeFiles({ subid: 'root:100000:65536\n' }, HOME), 'subid');
  const script = 'mount --bind "$0" /etc/subuid; mount --bind "$0" /etc/subgid; exec "$@"';
  return run('unshare', ['--mount', 'sh', '-ec', script, ids, ...command], {
    env: BUILD_ENV,
    stdin: 'ignore',
    ...options,
  });
}

async function once(name, make) {
  const [path, done] = [join(HOME, name), join(HOME, `${name}.done`)];
  if (!fs.existsSync(done)) {
    await make(path);
    fs.writeFileSync(done, '');
  }
  return path;
}

export function bootstrapTarball(path, ...options) {
  return isolated(['mmdebstrap', '--variant=buildd', ...options, 'bookworm', path, MIRROR]);
}

/** The source package that sbuild and cowbuilder take. Making it is not timed. */
export async function sourcePackage(folder) {
  await run('dpkg-source', ['--auto-commit', '--build', basename(folder)], { cwd: dirname(folder) });
  return join(
    dirname(folder),
    fs.readdirSync(dirname(folder)).find((name) => name.endsWith('.dsc')),
  );
}

/** Returns the folder with its results. */
export async function sbuildWith(tarball, dsc, under = []) {
  const cwd = scratch('sbuild');
  fs.chmodSync(cwd, 0o777);
  const skipped = ['--no-run-lintian', '--no-apt-distupgrade', '--no-clean-source'];
  await isolated(
    [...under, 'sbuild', '--chroot-mode=unshare', `--chroot=${tarball}`, '--dist=bookworm', ...skipped, dsc],
    { cwd },
  );
  return cwd;
}

export async function sbuild() {
  const tarball = await once('bookworm.tar', bootstrapTarball);
  return (dsc) => sbuildWith(tarball, dsc);
}

/** With a tmpfs, eatmydata, ccache, and debhelper in its base. */
export async function tunedSbuild() {
  const preload = 'echo libeatmydata.so > "$1/etc/ld.so.preload"';
  const tarball = await once('tuned.tar', (path) =>
    bootstrapTarball(path, '--include=eatmydata,ccache,debhelper', `--customize-hook=${preload}`),
  );
  const [memory, objects] = [scratch('memory'), scratch('ccache')];
  fs.chmodSync(objects, 0o777);
  const settings = `$unshare_tmpdir_template = '${memory}/XXXXXXXXXX';
$unshare_bind_mounts = [{ directory => '${objects}', mountpoint => '/ccache' }];
$build_environment = { CCACHE_DIR => '/ccache', CCACHE_UMASK => '000' };
$path = '/usr/lib/ccache:/usr/sbin:/usr/bin:/sbin:/bin';
$build_path = '/build/fixed';
1;
`;
  const config = join(writeFiles({ 'sbuild.conf': settings }), 'sbuild.conf');
  const under = ['sh', '-ec', 'mount -t tmpfs tmpfs "$0"; exec "$@"', memory, 'env', `SBUILD_CONFIG=${config}`];
  return async (dsc) => {
    await sbuildWith(tarball, dsc, under);
    assert.notDeepEqual(fs.readdirSync(objects), [], 'sbuild did not use ccache');
  };
}

export async function cowbuilder() {
  const places = ['--buildplace', join(HOME, 'cow-build'), '--aptcache', join(HOME, 'cow-cache')];
  for (const name of ['cow-build', 'cow-cache']) fs.mkdirSync(join(HOME, name), { recursive: true });
  const base = await once('base.cow', (path) =>
    isolated(['cowbuilder', 'create', '--basepath', path, '--distribution', 'bookworm', '--mirror', MIRROR, ...places]),
  );
  return (dsc) =>
    isolated(['cowbuilder', 'build', dsc, '--basepath', base, '--buildresult', scratch('result'), ...places]);
}

/** Returns a function that builds a folder with a Containerfile's lines, on a bookworm image. */
export async function buildah() {
  const tarball = await once('bookworm.tar', bootstrapTarball);
  const storage = [
    '--root',
    join(HOME, 'containers'),
    '--runroot',
    join(HOME, 'containers-run'),
    '--storage-driver',
    'overlay',
  ];
  const bud = (folder, text, ...options) => {
    const file = join(writeFiles({ Containerfile: text }, join(HOME, 'recipe')), 'Containerfile');
    // Cache mounts are kept there.
    return isolated([
      ...['env', `TMPDIR=${HOME}`, 'buildah'],
      ...storage,
      'build',
      '--isolation=chroot',
      '--pull-never',
      '-f',
      file,
      ...options,
      folder,
    ]);
  };
  await once('image', (path) => {
    fs.mkdirSync(path, { recursive: true });
    fs.copyFileSync(tarball, join(path, 'root.tar'));
    return bud(path, 'FROM scratch\nADD root.tar /\n', '--tag', 'localhost/bookworm');
  });
  return (folder, lines) => bud(folder, ['FROM localhost/bookworm', ...lines, ''].join('\n'), '--layers');
}

/** The commands alone: plain systemd-nspawn on a plain folder that has the dependencies. */
export function readyContainer(root, source, script) {
  const nspawn = [
    'systemd-nspawn',
    '-q',
    '--register=no',
    '--keep-unit',
    '--console=pipe',
    '--private-network',
    '-D',
    root,
  ];
  return {
    async prepare() {
      await run('rm', ['-rf', ...['build', 'project', 'install_root', 'output'].map((name) => join(root, name))]);
      fs.mkdirSync(join(root, 'build'));
      await run('cp', ['-a', source, join(root, 'build/source')]);
    },
    work: () =>
      isolated([
        ...nspawn,
        `--setenv=DEB_BUILD_OPTIONS=${BUILD_ENV.DEB_BUILD_OPTIONS}`,
        '--chdir=/build/source',
        'sh',
        '-ec',
        script,
      ]),
  };
}
