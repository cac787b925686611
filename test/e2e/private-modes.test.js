// A mode that keeps an installed file private reaches the package, in every format.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { build, configFile, control, mirrors, BOOKWORM, run, writeFiles } from '../support/harness.js';
import { longTest, testInCiIf } from '../support/long.js';

const MODES = {
  'etc/keeper/shared': '-rw-rw----',
  'usr/bin': 'drwxr-xr-x',
  'usr/bin/keeper': '-rwx------',
  'usr/include/keeper': 'drwx------',
  'usr/include/keeper/keeper.h': '-rw-r--r--',
  'usr/share/keeper/keys': 'drwxr-x---',
  'usr/share/keeper/keys/one': '-r--------',
  'usr/share/keeper/open': '-rw-r--r--',
  'usr/share/man/man1/keeper.1.gz': '-rw-------',
};

const PROJECT = {
  'mplayer.toml': 'name = "keeper"\nversion = "1.0"\n',
  'multipackager.sh': `set -e; cd "$1"
printf '#!/bin/sh\\n' > /tmp/file
put() { install -D -m "$1" /tmp/file "$2"; }
put 660 etc/keeper/shared; put 700 usr/bin/keeper; put 644 usr/include/keeper/keeper.h; put 600 usr/share/man/man1/keeper.1
put 400 usr/local/share/keeper/keys/one; put 444 usr/share/keeper/open
chmod 700 usr/bin usr/include/keeper; chmod 750 usr/local/share/keeper/keys\n`,
};

/** Each path's mode, over all the packages. */
async function modesIn(packages) {
  const lister = (file) =>
    file.endsWith('.deb')
      ? ['dpkg-deb', ['-c', file]]
      : file.endsWith('.rpm')
        ? ['rpm', ['-qlvp', file]]
        : ['tar', ['-tvf', file]];
  const lines = (await Promise.all(packages.map((file) => run(...lister(file))))).join('\n').split('\n');
  return Object.fromEntries(
    lines.map((line) => [
      line
        .split(' ')
        .at(-1)
        .replace(/^\.?\/|\/$/g, ''),
      line.slice(0, 10),
    ]),
  );
}

for (const type of ['debian', 'fedora', 'arch']) {
  testInCiIf(type === 'debian')(`private files and folders stay so for ${type}`, async () => {
    const { text, triplets } = type === 'debian' ? { text: '', triplets: { debian: BOOKWORM } } : await mirrors(type);
    const built = await build(writeFiles(PROJECT), { triplet: triplets[type], config: configFile(text) });
    assert.match(
      built.stderr,
      /only root can read what the build installed as \/usr\/bin\/keeper, \/usr\/include\/keeper, /,
    );
    // An RPM does not own the system's folders.
    const modes = { ...(type === 'fedora' && { 'usr/bin': MODES['usr/bin'] }), ...(await modesIn(built.packages)) };
    assert.deepEqual(Object.fromEntries(Object.keys(MODES).map((path) => [path, modes[path]])), MODES);
  });
}

longTest("and in a Python project's .deb", async () => {
  const folder = writeFiles({
    'setup.py': 'from setuptools import setup\nsetup(name="keeper", version="1.0")\n',
    'multipackager.sh': 'install -D -m 600 setup.py "$1/etc/keeper/token"; chmod 700 "$1/etc/keeper"\n',
  });
  const modes = await modesIn((await build(folder)).packages);
  assert.deepEqual([modes['etc/keeper'], modes['etc/keeper/token']], ['drwx------', '-rw-------']);
});

test('a file of debian/ that .mplayerignore lists is not installed', async () => {
  const folder = writeFiles({
    'debian/control': control('keeper'),
    'debian/default': 'TOKEN=1\n',
    'debian/logrotate': '# Nothing.\n',
    '.mplayerignore': 'debian/default\n',
    'multipackager.sh': 'touch "$1/file"\n',
  });
  const paths = Object.keys(await modesIn((await build(folder)).packages));
  assert.deepEqual(
    paths.filter((path) => /^etc\/.*keeper$/.test(path)),
    ['etc/logrotate.d/keeper'],
  );
});
