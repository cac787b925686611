// --lint, with the real linters, and the rules that a project without a packaging file has on its own.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { archProject, useArch } from '../support/arch.js';
import { fedora } from '../support/fedora.js';
import { REPO, build, packageNames, writeFiles } from '../support/harness.js';
import { MIT, TALLY, unpackaged } from '../support/unpackaged.js';

const TRIXIE = 'debian/trixie/amd64';
const SERVICE =
  '[services.tallyd]\ncommand = "/usr/bin/tally"\nuser = "tallyd"\n[users.tallyd]\nhome = "/var/lib/tallyd"\n';

test('lintian and rpmlint find no error in the examples, nor in a library with a service', async () => {
  const rpm = await fedora();
  const tally = unpackaged('tally-1.0', { ...TALLY, 'mplayer.toml': SERVICE });
  for (const folder of [tally, ...['hello', 'greet'].map((name) => join(REPO, 'examples', name))]) {
    for (const target of [
      await build(folder, { triplet: TRIXIE, args: ['--lint'] }),
      await rpm.build(folder, { args: ['--lint'] }),
    ])
      assert.deepEqual(
        target.lint.filter((line) => /(^| )E: /.test(line)),
        [],
      );
  }
});

test("namcap sees the build's packages, the dependencies and the package's own files", async () => {
  const arch = await useArch();
  const sees = 'pacman --config /dev/null -Qq | sed "s/^/seen W: /"';
  const script = `install -D namcap "$1/usr/bin/namcap"`;
  const [namcap] = (await arch.build(archProject('namcap', script, '', { namcap: `#!/bin/sh\n${sees}\n` }))).packages;
  const folder = archProject('linted', 'touch "$out/file"', 'makedepends=(libogg namcap)\ndepends=(tree)', {
    'multipackager.conf': `[DEFAULT]\nnamcap = ${namcap}\n`,
  });
  const { lint } = await arch.build(folder, { args: ['--lint', '--no-runtime-depends'] });
  for (const name of ['libogg', 'tree', 'linted']) assert.ok(lint.includes(`seen W: ${name}`), name);
});

test('an error of the linter is shown, and no package is delivered', async () => {
  const folder = unpackaged('stray-1.0', { data: 'a\n', 'mplayer.toml': '[files]\ndata = "/srv/data"\n' });
  const { error, packages, stderr } = await build(folder, { triplet: TRIXIE, args: ['--lint'], status: 1 });
  assert.deepEqual([error.code, packages], ['lint-failed', []]);
  assert.match(stderr, /lintian: E: stray: dir-or-file-in-srv/);
});

test("a service's account and home are there once the package is installed", async () => {
  const folder = unpackaged('tally-1.0', { ...TALLY, 'mplayer.toml': `depends = ["systemd"]\n${SERVICE}` });
  const check = '[ "$(stat -c %U /var/lib/tallyd)" = tallyd ] && systemctl is-enabled tallyd tally';
  assert.equal(
    (await build(folder, { triplet: TRIXIE, args: ['--test-command', check] })).steps.at(-1).name,
    'test-install',
  );
});

test('each build system finds zlib, and names the feature that is on or stays off', async () => {
  const source = {
    'z.c': '#include <stdio.h>\nconst char *zlibVersion(void);\nint main(void) { return puts(zlibVersion()) < 0; }\n',
  };
  const systems = [
    {
      'configure.ac':
        'AC_INIT([zed], [1.0])\nAM_INIT_AUTOMAKE([foreign])\nAC_PROG_CC\nAC_CHECK_LIB(nosuch, a)\nAC_CHECK_LIB(z, inflate)\nAC_CHECK_FUNC(inflate, , AC_MSG_ERROR([zlib is required]))\nAC_CONFIG_FILES([Makefile])\nAC_OUTPUT\n',
      'Makefile.am': 'bin_PROGRAMS = z\nz_SOURCES = z.c\n',
    },
    {
      'CMakeLists.txt':
        'cmake_minimum_required(VERSION 3.18)\nproject(zed VERSION 1.0 LANGUAGES C)\nfind_package(ZLIB REQUIRED)\nfind_package(GIF)\nadd_executable(z z.c)\ntarget_link_libraries(z ZLIB::ZLIB)\ninstall(TARGETS z)\n',
    },
    {
      'meson.build':
        "project('zed', 'c', version: '1.0')\ndependency('nosuch', required: false)\nexecutable('z', 'z.c', dependencies: dependency('zlib'), install: true)\n",
    },
  ];
  for (const files of systems) {
    const target = await build(unpackaged('any', { ...source, ...files }), {
      triplet: TRIXIE,
      args: ['--test-command', 'z'],
    });
    const { found = [], features = [] } = target;
    const installed = [...found.map((one) => one.package), ...features.flatMap((one) => one.packages ?? [])];
    assert.deepEqual([packageNames(target), installed.includes('zlib1g-dev')], [['zed_1.0-1_amd64.deb'], true]);
    assert.match(target.stderr, /left off .*nosuch|turned on .* with (libgif|zlib1g)-dev/);
  }
});

test("a Python project keeps its file's name, and gets the module that setup.py imports; with mplayer.toml it is described", async () => {
  const folder = unpackaged('conf', {
    'setup.py':
      "import yaml, setuptools\nsetuptools.setup(name='conf', version='1.0', description='reads settings', py_modules=['conf'], install_requires=['PyYAML'])\n",
    'conf.py': 'import yaml\n',
    LICENSE: MIT,
  });
  const options = { triplet: TRIXIE, args: ['--lint', '--test-command', 'python3 -c "import conf"'] };
  assert.deepEqual(packageNames(await build(folder, options)), ['python3-conf-trixie_1.0-debian1_all.deb']);
  assert.deepEqual(packageNames(await build(writeFiles({ 'mplayer.toml': 'version = "2"' }, folder), options)), [
    'conf_2-1_all.deb',
  ]);
});
