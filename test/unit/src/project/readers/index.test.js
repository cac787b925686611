import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { stringify } from 'smol-toml';
import { OUTPUTS } from '../../../../../src/ecosystems/index.ts';
import { Project } from '../../../../../src/project/project.ts';
import { findingsIn } from '../../../../../src/project/readers/index.ts';
import { storelessReader } from '../../../../../src/project/storeless-reader.ts';
import { scratch, writeFiles } from '../../../../support/harness.js';
import { MANIFESTS } from '../../../../support/manifests.js';
import { MIT } from '../../../../support/unpackaged.js';

async function findings(files) {
  const { source } = await storelessReader(new Project(writeFiles(files, join(scratch(), 'folder'))), OUTPUTS);
  return findingsIn(source);
}

async function valuesIn(files) {
  const { facts, warnings } = await findings(files);
  assert.deepEqual(warnings, []);
  return Object.fromEntries(Object.entries(facts).map(([field, { value }]) => [field, value]));
}

const PROBE = {
  name: 'probe',
  version: '1.2.3',
  summary: 'Faster "wc" for the café',
  license: 'MIT',
  homepage: 'https://example.org/probe',
};

for (const [file, [text, lacks = '']] of Object.entries(MANIFESTS))
  test(`${file} gives its own values, with escapes undone, however it was saved`, async () => {
    const expected = Object.entries(PROBE).filter(([field]) => !lacks.includes(field));
    for (const saved of [text, `\uFEFF${text.replaceAll('\n', '\r\n')}`])
      assert.deepEqual(
        (await findings({ [file]: saved })).facts,
        Object.fromEntries(expected.map(([field, value]) => [field, { value, from: file }])),
      );
  });

test('the other ways in which manifests say it', async () => {
  const { homepage } = PROBE;
  const cases = [
    ['package.json', '{"repository": "gitlab:a/b"}', { homepage: 'https://gitlab.com/a/b' }],
    ['package.json', '{"repository": {"url": "git+ssh://git@example.org/probe.git"}}', { homepage }],
    ['package.json', '{"licenses": [{"type": "MIT"}, {"type": "ISC"}], "version": 2}', { license: 'MIT OR ISC' }],
    ['package.json', '{"description": "Dateizähler"}', { summary: 'Dateizähler' }],
    [
      'Cargo.toml',
      '[workspace.package]\nversion = "2.0"\nlicense = "MIT/ISC"',
      { version: '2.0', license: 'MIT OR ISC' },
    ],
    ['Cargo.toml', '[workspace.package]\nversion = "2.0"\n[package]\nname = "one"', { name: 'one' }],
    ['pyproject.toml', `[tool.poetry]\nname = "a_b"\nrepository = "${homepage}"`, { name: 'a-b', homepage }],
    ['setup.py', "META = {'name': 'one', 'version': '2.0'}\nsetup(**META)", { name: 'one', version: '2.0' }],
    ['setup.py', `setup(project_urls={'Bugs': 'https://a.org/b', 'Source': '${homepage}'})`, { homepage }],
    [
      'package.json',
      '{"name": "ｏｎｅ", "version": "２.０", "license": "ＭＩＴ"}',
      { name: 'one', version: '2.0', license: 'MIT' },
    ],
    ['package.json', '{"description": "\\u001b[1mbold\\u001b[0m words"}', { summary: 'bold words' }],
    ['PKGBUILD', 'license=(GPL3)', {}],
    ['go.mod', 'module gopkg.in/one.v3', { name: 'one' }],
    ['configure.ac', 'AC_INIT([One (the tool)], [2.0], [], [one])', { name: 'one', version: '2.0' }],
    ['Makefile', 'MAJOR = 2\nVERSION := $(MAJOR).1 # now', { version: '2.1' }],
    ['debian/changelog', 'one (1:2.0) unstable; urgency=low', { version: '2.0' }],
  ];
  for (const [file, text, expected] of cases)
    assert.deepEqual(await valuesIn({ [file]: text }), { name: 'folder', ...expected }, text);
});

test('what only running a file would tell, and what it says of others, is not taken', async () => {
  const cases = [
    ['package.json', '{"dependencies": {"name": "1.0", "version": "2.0"}}'],
    ['pyproject.toml', '[tool.other]\nname = "other"\nversion = "9.0"\n[project]\ndynamic = ["version"]'],
    ['setup.py', 'V = "1.0"\nV = read()\nsetup(name=f"a{b}", version=V, description="a %s" % b)'],
    ['setup.py', 'setup(version="1." + minor(), ext_modules=[Extension(name="other")])'],
    ['setup.cfg', '[metadata]\nversion = attr: 1.a\ndescription = file: a b\n[other]\nname = other'],
    ['meson.build', "project(a, version: '1.@0@'.format(b), license: ['MIT', 'ISC'])"],
    ['CMakeLists.txt', 'set(V 1.0)\nfile(READ v V)\nproject(${NAME} VERSION ${V})'],
    ['CMakeLists.txt', 'if(A)\nset(V 1.0)\nendif()\nproject(folder VERSION 2.${V})'],
    ['configure.ac', 'AC_INIT(MY_NAME, 1.my_minor)'],
    ['configure.ac', 'AC_INIT(main.c)'],
    ['Makefile', 'VERSION = 1.$(shell date)'],
    ['PKGBUILD', 'pkgname=a-$(uname)\npkgver=1.${b/-/.}\npackage() {\npkgdesc="of a part"\n}'],
    ['a.spec', 'Name: a-%{b}\n%if 0\nVersion: 1.0\n%endif\n%package c\nSummary: of a part'],
    ['a.spec', 'a = Analysis(name="other")'],
  ];
  for (const [file, text] of cases) assert.deepEqual(await valuesIn({ [file]: text }), { name: 'folder' }, text);
});

test('each field comes from the first file in the table that has it', async () => {
  const { facts } = await findings({
    PKGBUILD: 'pkgname=first',
    'meson.build': "project('second', version: '2.0')",
    'package.json': '{"name": "third", "version": "3.0", "description": "the third one", "license": "ISC"}',
    LICENSE: MIT,
  });
  const origins = ['name', 'version', 'summary', 'license'].map((field) => facts[field].from);
  assert.deepEqual(origins, ['PKGBUILD', 'meson.build', 'package.json', 'LICENSE']);
});

test('a broken manifest gives a warning with its line, and no facts', async () => {
  const broken = {
    'package.json': '{"name": "probe",\n}',
    'Cargo.toml': '[package]\nname = probe',
    'pyproject.toml': '[project]\n<<<<<<< HEAD\nname = "probe"',
    'setup.cfg': '[metadata]\nname probe',
    'debian/control': 'Package: probe\nno field',
    'a.spec': 'Name: probe\n\0',
    'CMakeLists.txt': 'project(probe)\n\0',
  };
  for (const [file, text] of Object.entries(broken)) {
    const { facts, warnings } = await findings({ [file]: text });
    assert.deepEqual(facts, { name: { value: 'folder', from: "the folder's name" } });
    assert.match(warnings.join(), new RegExp(`${file}:2: .*takes nothing from this file`));
  }
});

test('a summary may be in any script', async () => {
  const summaries = {
    统计文件字节数的工具: '统计文件字节数的工具',
    'probe 是一个统计字节数的工具。它很快。': '统计字节数的工具',
    'probeは、バイト数を数えるツールです。速い。': 'バイト数を数えるツールです',
    เครื่องมือนับจำนวนไบต์ของไฟล์: 'เครื่องมือนับจำนวนไบต์ของไฟล์',
    'probe—утилита для подсчёта байтов': 'утилита для подсчёта байтов',
    [`${'统计'.repeat(10)}，${'字节'.repeat(40)}`]: '统计'.repeat(10),
    ['𠮷'.repeat(100)]: '𠮷'.repeat(36),
  };
  for (const [text, summary] of Object.entries(summaries)) {
    const manifest = (description) => JSON.stringify({ name: 'probe', description });
    assert.equal((await valuesIn({ 'package.json': manifest(text) })).summary, summary);
    assert.equal((await valuesIn({ 'package.json': manifest(), README: `# probe\n\n${text}` })).summary, summary);
  }
  const { description } = await valuesIn({ README: '统计字节数的\n工具。它很快。' });
  assert.equal(description, '统计字节数的工具。它很快。');
});

test('any words come back from every manifest that can quote them', async () => {
  const word = fc.string({ unit: fc.constantFrom(...'bé語😀"\'\\#$%,=[]}'), maxLength: 6 });
  const slashed = (text, marks) => text.replace(marks, '\\$&');
  const writers = Object.entries({
    'package.json': (description) => JSON.stringify({ description }),
    'Cargo.toml': (description) => stringify({ package: { description } }),
    'pyproject.toml': (description) => stringify({ project: { description } }),
    'setup.py': (text) => `setup(description='${slashed(text, /['\\]/g)}')`,
    'CMakeLists.txt': (text) => `project(folder DESCRIPTION "${slashed(text, /["\\]/g)}")`,
    PKGBUILD: (text) => `pkgdesc="${slashed(text, /["\\$]/g)}"`,
    'a.spec': (text) => `Name: folder\nSummary: ${text.replaceAll('%', '%%')}`,
  });
  const property = async (words, [file, write]) => {
    const text = `x${words.join('x x')}x`;
    assert.equal((await valuesIn({ [file]: write(text) })).summary, text);
  };
  await fc.assert(fc.asyncProperty(fc.array(word, { maxLength: 4 }), fc.constantFrom(...writers), property), {
    seed: 27,
    numRuns: 200,
  });
});

test('a file in another encoding gives what can be read of it, and a warning for the rest', async () => {
  const latin1 = (text) => Buffer.from(text, 'latin1');
  const LICENSE = latin1(`Copyright 2020 Jos\xe9\n\n${MIT}`);
  const { facts, licence, warnings } = await findings({
    'CMakeLists.txt': latin1('# by Jos\xe9\nproject(probe)'),
    'package.json': Buffer.from('\uFEFF{"version": "2.0"}', 'utf16le'),
    README: latin1('Probe is a counter for a caf\xe9.'),
    LICENSE,
  });
  assert.deepEqual(
    Object.values(facts).map(({ value }) => value),
    ['probe', 'MIT'],
  );
  assert.deepEqual(licence.originals, { LICENSE: { base64: LICENSE.toString('base64') } });
  const named = warnings.map((text) => /(\w+)(?::1: this)? is not UTF-8.*Save/.exec(text)[1]);
  assert.deepEqual(named, ['LICENSE', 'json', 'README', 'README']);
});
