import assert from 'node:assert/strict';
import { test } from 'node:test';
import { deb } from '../../../../../src/ecosystems/deb/format/index.ts';
import { Project } from '../../../../../src/project/project.ts';
import { storelessReader } from '../../../../../src/project/storeless-reader.ts';
import { pythonRule } from '../../../../../src/rules/python/project.ts';
import { control, writeFiles } from '../../../../support/harness.js';
import { buildSystemRequires } from '../../../../../src/rules/wants/python.ts';

const TRIPLET = { type: 'debian', release: 'bookworm', architecture: 'amd64' };
const PACKAGE = '[build-system]\nrequires = ["Flit_Core >=3", "tomli; python_version < \'3.11\'"]\n';
const project = (files) => new Project(writeFiles(files));

for (const [files, file] of [
  [{ 'setup.py': '', Makefile: '', 'debian/control': '' }, 'setup.py'],
  [{ 'setup.py': '', 'multipackager.sh': '' }, 'multipackager.sh'],
  [{ 'pyproject.toml': PACKAGE }, 'pyproject.toml'],
  [{ 'pyproject.toml': PACKAGE, Makefile: '' }, 'pyproject.toml'],
  [{ 'pyproject.toml': PACKAGE, Makefile: '', PKGBUILD: '' }, undefined],
  [{ 'pyproject.toml': '[tool.ruff]', 'meson.build': '' }, undefined],
]) {
  test(`the Python rule of ${Object.keys(files).join(', ')}`, () =>
    assert.equal(pythonRule(project(files), TRIPLET)?.file, file));
}

test('build requirements come from all three files, without versions and markers', async () => {
  const files = {
    'pyproject.toml': PACKAGE,
    'setup.py': 'setup(\n  setup_requires=[\n    "Cython>=3",  # "no"\n    \'setuptools_scm[toml]\',\n  ],\n)',
    'setup.cfg': '[options]\nsetup_requires =\n  pbr\n  cython\ninstall_requires =\n  six\n',
  };
  assert.deepEqual(await buildSystemRequires(project(files)), ['flit-core', 'cython', 'setuptools-scm', 'pbr']);
  await assert.rejects(buildSystemRequires(project({ 'pyproject.toml': '\n[oops' })), /pyproject\.toml:2/);
});

async function planned(files) {
  const warnings = [];
  const folder = project(files);
  const plan = await deb.plan(folder, TRIPLET, {
    revision: '1',
    reader: await storelessReader(folder, []),
    warn: (text) => warnings.push(text),
  });
  const { dependencies, build } = await plan.describe();
  const texts = (list) => [...new Set(list.map(({ text }) => text))];
  return { required: texts(dependencies.required), optional: texts(dependencies.optional), build, warnings };
}

test("a backend's Debian name is a guess that stdeb.cfg can overrule", async () => {
  assert.deepEqual((await planned({ 'pyproject.toml': PACKAGE })).required, ['flit']);
  const files = { 'pyproject.toml': PACKAGE, 'stdeb.cfg': '[DEFAULT]\nBuild-Depends: mine' };
  assert.deepEqual((await planned(files)).required, ['mine', 'flit | python3']);
});

test("stdeb.cfg's own section, variables and Python 2 fields", async () => {
  const config = '[DEFAULT]\nDepends: old\nSetup-Env-Vars: A=1, B=$(pwd)\n[tool]\nBuild-Depends: x [i386], y(>1)';
  const { required, optional, build, warnings } = await planned({ 'setup.py': '', 'stdeb.cfg': config });
  assert.deepEqual([required, optional, build.job.env], [['y (>= 1)'], ['old'], { A: '1' }]);
  assert.match(warnings.join('\n'), /^\S+stdeb\.cfg:2: .* write depends3\.$/);
  await assert.rejects(planned({ 'setup.py': '', 'stdeb.cfg': '[DEFAULT]\n\nBreaks3: a b' }), /stdeb\.cfg:3: /);
});

test('a control file beside setup.py counts only with a script that installs files', async () => {
  const files = { 'setup.py': '', 'debian/control': control('mine', { Depends: 'from-control' }) };
  assert.match((await planned(files)).warnings.join(), /debian\/control is not used/);
  assert.deepEqual((await planned({ ...files, 'multipackager.sh': 'cp x "$1"' })).optional, ['from-control']);
  assert.deepEqual((await planned({ ...files, 'multipackager.sh': 'python3 setup.py bdist_deb' })).optional, []);
});
