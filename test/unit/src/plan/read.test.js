import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { OUTPUTS } from '../../../../src/ecosystems/index.ts';
import { pageOfRemote, versionInTag } from '../../../../src/project/readers/git.ts';
import { classify, otherSystem } from '../../../../src/plan/classify.ts';
import { readAbout } from '../../../../src/project/about.ts';
import { Project } from '../../../../src/project/project.ts';
import { storelessReader } from '../../../../src/project/storeless-reader.ts';
import { checkout, inCheckout } from '../../../support/git.js';
import { scratch, writeFiles } from '../../../support/harness.js';
import { MIT, TALLY } from '../../../support/unpackaged.js';

for (const name of ['DEBEMAIL', 'DEBFULLNAME', 'SUDO_USER']) delete process.env[name];
process.env.HOME = scratch('home');

const folderWith = (files, name = 'folder') => writeFiles(files, join(scratch(), name));

async function aboutIn(folder) {
  const project = new Project(folder);
  const reader = await storelessReader(project, OUTPUTS);
  return (await readAbout(project, { reader, warn: assert.fail }, {})).about;
}

async function methodIn(files, wish = {}, name = 'tool') {
  const { source } = await storelessReader(new Project(folderWith(files)), OUTPUTS);
  return classify(source, { type: 'debian', name, ...wish });
}

test("name and version come from the build system's own file", async () => {
  const files = {
    'meson.build': "project('My_Tool', 'c',\n  meson_version: '>=0.50',\n  version : '1.2')",
    'CMakeLists.txt': 'cmake_minimum_required(VERSION 3.10)\nPROJECT(my-tool\n  VERSION 1.2 LANGUAGES C)',
    'configure.ac': 'AC_INIT([GNU My Tool], [1.2-dev], [bugs@example.org])',
    'package.json': '{\n  "name": "@scope/my-tool",\n  "version": "1.2"\n}',
    'Cargo.toml': '[package]\nrust-version = "1.70"\nname = "my_tool"\nversion = "1.2"',
  };
  for (const [file, text] of Object.entries(files)) {
    const { name, version } = await aboutIn(folderWith({ [file]: text }));
    assert.deepEqual([name, version.release], ['my-tool', text.includes('-dev') ? '1.2-dev' : '1.2'], file);
  }
});

test('else from the folder, as a name that every format takes', async () => {
  const names = { 'Café Olé_v2.0': 'cafe-ole 2.0', '--x$(y)': 'x-y 0.1.0', 語: 'project 0.1.0' };
  for (const [folder, expected] of Object.entries(names)) {
    const { name, version } = await aboutIn(folderWith({ Makefile: 'VERSION = $(shell git describe)' }, folder));
    assert.equal(`${name} ${version.release}`, expected);
  }
});

test('the words come from the manual page and the README, and the rest from git', async () => {
  const folder = checkout(TALLY, {}, join(scratch(), 'tally'));
  inCheckout(
    folder,
    'git tag v1.0; commit; git tag wip-2; git remote add origin https://me:secret@example.org/a/tally.git',
  );
  assert.deepEqual(await aboutIn(folder), {
    name: 'tally',
    version: { release: '1.0', after: { commits: 1, id: inCheckout(folder, 'git rev-parse HEAD').slice(0, 7) } },
    summary: 'count the bytes of a file',
    description: 'Tally is a counter of 100% of bytes. It is small.',
    license: 'MIT',
    homepage: 'https://example.org/a/tally',
    maintainer: 'Tests <tests@example.org>',
  });
  inCheckout(
    folder,
    'git config user.name "M, José"; git config user.email jose@example.org; git tag v2.0-rc1; git tag v2.0',
  );
  const { maintainer, version } = await aboutIn(folder);
  assert.deepEqual([maintainer, version], ['M José <jose@example.org>', { release: '2.0', after: undefined }]);
});

test("a summary is a phrase without the project's name", async () => {
  const readmes = {
    'Tool is a fast **grep** for [logs](a). It has more.': 'fast grep for logs',
    '<p align="center"><img src="a"></p>\n\n[Docs](a) | [Chat](b)\n\n> The tiny web server': 'tiny web server',
    '# tool: sorts your mail\n\n    make install': 'sorts your mail',
    'tool\n====\n\n|badge|\n\nA tool that reads very long lists of numbers from a pipe, which it then draws as bars in colour.':
      'reads very long lists of numbers from a pipe',
    '# tool\n\nA tool for sorting mail.': 'software for sorting mail',
  };
  for (const [text, summary] of Object.entries(readmes))
    assert.equal((await aboutIn(folderWith({ 'README.md': text }, 'tool'))).summary, summary);
});

test('what others say of a project is not its description', async () => {
  const quotes = '<blockquote>\nIt has changed our lives.\n</blockquote>\n\n> Works very well indeed -@someone';
  const { description } = await aboutIn(
    folderWith({ README: `Tool is a sorter. It does little I/O. I like it.\n\n${quotes}` }, 'tool'),
  );
  assert.equal(description, 'Tool is a sorter. It does little I/O.');
});

test('a GNU licence gets its ending from the notices', async () => {
  const COPYING = '  GNU GENERAL PUBLIC LICENSE\n  Version 2, June 1991\n\nTERMS AND CONDITIONS\nany later version';
  const notice =
    '/* under the terms of the GNU General Public License as published by\n * the Free Software Foundation; either version 2';
  const cases = [
    [{ COPYING, 'a.c': `${notice} of the License, or\n * (at your option) any later version. */` }, 'GPL-2.0-or-later'],
    [{ COPYING, 'a.c': `${notice} of the License. */` }, 'GPL-2.0-only'],
    [{ 'a.c': '// SPDX-License-Identifier: Apache-2.0 OR MIT' }, 'Apache-2.0 OR MIT'],
    [{ 'LICENSE.md': MIT, 'meson.build': "project('a', license: 'BSD')" }, 'MIT'],
    [{ 'meson.build': "project('a', license: 'LGPLv2.1+')" }, 'LGPL-2.1-or-later'],
    [{ LICENSE: 'All rights reserved.' }, 'LicenseRef-Unknown'],
  ];
  for (const [files, id] of cases) assert.equal((await aboutIn(folderWith(files))).license, id);
});

test("a tag is a version when it has no prefix but the project's name or a usual one", () => {
  const tags = {
    'v1.2': '1.2',
    'jq-1.8.0rc1': '1.8.0rc1',
    JQ_1_8: '1.8',
    r62: '62',
    'release/2024-01-05': '2024.01.05',
  };
  for (const [tag, version] of Object.entries(tags)) assert.equal(versionInTag(tag, ['jq']), version);
  assert.equal(versionInTag('lz4-v1.9', ['lz4']), '1.9');
  for (const tag of ['debian/1.0-1', 'before-2', 'latest']) assert.equal(versionInTag(tag, ['jq']), undefined);
  assert.equal(versionInTag('v1.2', ['jq'], true), undefined);
});

test("only a server's remote has a page", () => {
  assert.equal(pageOfRemote('git@example.org:a/b.git'), 'https://example.org/a/b');
  for (const url of ['/srv/b.git', 'http://127.0.0.1/b', 'https://example.org:8443/b'])
    assert.equal(pageOfRemote(url), undefined);
});

test('a makefile comes after the systems that it may only call, and a subfolder last', async () => {
  const automake = { 'configure.ac': '', 'Makefile.am': '' };
  const cases = [
    [{ Makefile: '', 'meson.build': '' }, 'meson.build'],
    [{ ...automake, 'CMakeLists.txt': '' }, 'configure.ac'],
    [{ ...automake, 'CMakeLists.txt': 'include(GNUInstallDirs)' }, 'CMakeLists.txt'],
    [{ 'src/Makefile': '', 'pyproject.toml': '[tool.ruff]' }, 'src/Makefile'],
  ];
  for (const [files, file] of cases) {
    const { choice } = await methodIn(files);
    assert.equal(choice.top + choice.file, file);
  }
});

test("scripts are the product only where nothing needs a compiler, and the developers' own are none", async () => {
  const script = '#!/bin/sh\n';
  const { scripts } = await methodIn({
    tool: script,
    'install.sh': script,
    'tests/run': script,
    'run-tests.sh': script,
  });
  assert.deepEqual(scripts.programs, ['tool']);
  for (const [files, cause] of [
    [{ 'go.sh': script, 'main.c': '' }, /it has main\.c, and no build file/],
    [{ 'go.sh': script, 'Cargo.toml': '' }, /its Cargo\.toml has no program/],
    [{ 'go.sh': script, 'build.zig': '' }, /it has build\.zig, for which mplayer has no rule/],
    [{ 'build.sh': script, 'notes.txt': '' }, /no script that starts with #!/],
  ])
    await assert.rejects(methodIn(files), {
      code: 'no-build-rule',
      message: cause,
      hint: /looked for .*CMakeLists\.txt/,
    });
});

test("a language's manifest comes after every other rule, but for a makefile that only serves its developers", async () => {
  const crate = { 'Cargo.toml': '', 'src/main.rs': '' };
  const manifest = (bin) => ({ 'package.json': JSON.stringify({ bin }), tool: '#!/bin/sh\n' });
  for (const [files, file] of [
    [crate, 'Cargo.toml'],
    [{ ...crate, 'meson.build': '' }, 'meson.build'],
    [{ ...crate, 'src/CMakeLists.txt': '' }, 'CMakeLists.txt'],
    [{ ...crate, Makefile: 'install:\n\tcp a $(DESTDIR)/bin\n' }, 'Makefile'],
    [{ ...crate, Makefile: 'all:\n', 'a.c': '' }, 'Makefile'],
    [{ ...crate, Makefile: 'all:\n\tcargo build\n', 'a.c': '' }, 'Cargo.toml'],
    [{ ...manifest('built/a.js'), 'go.mod': '' }, 'go.mod'],
    [manifest({ a: 'built/a.js' }), 'package.json'],
    [manifest({ 'a.js': './tool' }), undefined],
  ])
    assert.equal((await methodIn(files)).choice?.file, file, JSON.stringify(files));
});

test('after a failure, another build system that the project has is offered', () => {
  const offered = (used, ...others) => {
    const project = new Project(folderWith(Object.fromEntries([used, ...others].map((file) => [file, '']))));
    return /system = "(\w+)"/.exec(otherSystem(project, used))?.[1];
  };
  assert.equal(offered('setup.py', 'Makefile', 'meson.build'), 'meson');
  assert.equal(offered('setup.py', 'Makefile'), 'make');
  assert.equal(offered('configure', 'configure.ac', 'CMakeLists.txt'), 'cmake');
  assert.equal(offered('CMakeLists.txt', 'Makefile', 'pyproject.toml'), undefined);
  assert.equal(offered('multipackager.sh', 'CMakeLists.txt'), undefined);
});

const own = (commands) => ({ packaging: { path: 'recipe', commands } });
const withFiles = (...names) =>
  Object.fromEntries(
    names.map((name) => [name, { 'pyproject.toml': '[project]' }[name] ?? 'install:\n\tcp a $(DESTDIR)']),
  );

test("beside a packaging file, rules are tried in multipackager's order, and a notice says where that matters", async () => {
  const order = `multipackager_debian.sh multipackager.sh setup.py configure autogen.sh CMakeLists.txt Makefile
    meson.build GNUmakefile makefile pyproject.toml`.split(/\s+/);
  for (const [place, file] of order.entries())
    assert.equal((await methodIn(withFiles(...order.slice(place)), own('never'))).choice.file, file);
  const both = withFiles('Makefile', 'meson.build');
  assert.match((await methodIn(both, own('never'))).notice, /^Makefile builds, as in multipackager.*system = "meson"/);
  assert.equal((await methodIn(both, { ...own('never'), system: 'meson' })).choice.file, 'meson.build');
});

test("no packaging file switches to a developers' makefile, and another format's switches nothing", async () => {
  for (const file of ['go.mod', 'pyproject.toml'])
    for (const wish of [{}, own('never')])
      assert.equal((await methodIn({ ...withFiles(file, 'PKGBUILD'), Makefile: 'lint:\n' }, wish)).choice.file, file);
});

test("a recipe's commands build where it has a source, or where multipackager had no rule", async () => {
  for (const [files, commands, native, isNative] of [
    [['Makefile'], 'whole', undefined, true],
    [['Makefile'], 'whole', false, false],
    [['Makefile', 'multipackager.conf'], 'whole', undefined, false],
    [['Makefile'], 'some', undefined, false],
    [['Makefile'], 'none', true, true],
    [['Makefile'], 'never', true, false],
    [['go.mod'], 'some', undefined, true],
    [['go.mod'], 'none', undefined, false],
  ])
    assert.equal(
      !!(await methodIn(withFiles(...files), { ...own(commands), native })).native,
      isNative,
      `${files} ${commands} ${native}`,
    );
});
