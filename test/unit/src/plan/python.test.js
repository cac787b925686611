import assert from 'node:assert/strict';
import { test } from 'node:test';
import { deb } from '../../../../src/ecosystems/deb/format/index.ts';
import { Project } from '../../../../src/project/project.ts';
import { storelessReader } from '../../../../src/project/storeless-reader.ts';
import { planFor } from '../../../../src/plan/index.ts';
import { control, writeFiles } from '../../../support/harness.js';
import { buildSystemRequires } from '../../../../src/rules/python/wants.ts';

const TRIPLET = { type: 'debian', release: 'bookworm', architecture: 'amd64' };
const PACKAGE = '[build-system]\nrequires = ["Flit_Core >=3", "tomli; python_version < \'3.11\'"]\n';
const project = (files) => new Project(writeFiles(files));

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
  const plan = await planFor(deb, folder, TRIPLET, {
    revision: '1',
    sections: ['deb'],
    reader: await storelessReader(folder, []),
    warn: (text) => warnings.push(text),
  });
  const { dependencies, build, package: wrap } = await plan.describe();
  const texts = (list) => [...new Set(list.map(({ text }) => text))];
  return {
    required: texts(dependencies.required),
    optional: texts(dependencies.optional ?? []),
    build,
    project: wrap.project,
    warnings,
  };
}

test("multipackager's names stay with its settings, and with an mplayer.toml that only switches passes off", async () => {
  for (const [files, origin] of [
    [{}, 'python'],
    [{ 'mplayer.toml': 'skip-passes = ["python"]' }, 'python'],
    [{ 'mplayer.toml': 'depends = ["a"]', 'stdeb.cfg': '' }, 'python'],
    [{ 'mplayer.toml': 'depends = ["a"]' }, 'inferred'],
  ])
    assert.equal(
      (await planned({ 'pyproject.toml': PACKAGE, ...files })).project.origin,
      origin,
      JSON.stringify(files),
    );
});

test("stdeb.cfg's own section, variables and Python 2 fields", async () => {
  const config = '[DEFAULT]\nDepends: old\nSetup-Env-Vars: A=1, B=$(pwd)\n[tool]\nBuild-Depends: x [i386], y(>1)';
  const { required, optional, build, warnings } = await planned({
    'setup.py': 'setup(name="Tool")',
    'stdeb.cfg': config,
  });
  assert.deepEqual([required, optional, build.job.env], [['y (>= 1)'], ['old'], { A: '1' }]);
  assert.match(warnings.join('\n'), /^\S+stdeb\.cfg:2: .* write depends3\.\n.* B=\$\(pwd\) is not set$/);
  await assert.rejects(planned({ 'setup.py': '', 'stdeb.cfg': '[DEFAULT]\n\nBreaks3: a b' }), /stdeb\.cfg:3: /);
});

test('a control file beside setup.py counts only with a script that installs files', async () => {
  const files = { 'setup.py': '', 'debian/control': control('mine', { Depends: 'from-control' }) };
  assert.match((await planned(files)).warnings.join(), /debian\/control is not used/);
  assert.deepEqual((await planned({ ...files, 'multipackager.sh': 'cp x "$1"' })).optional, ['from-control']);
  assert.deepEqual((await planned({ ...files, 'multipackager.sh': 'python3 setup.py bdist_deb' })).optional, []);
});
