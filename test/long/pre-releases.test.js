import assert from 'node:assert/strict';
import { test } from 'node:test';
import { archProject, pkginfo, useArch } from '../support/arch.js';
import { fedora, spec } from '../support/fedora.js';
import {
  build,
  configFile,
  packageNames,
  projectWithScript,
  scratch,
  stdoutOf,
  writeFiles,
} from '../support/harness.js';

const [rpm, arch] = await Promise.all([fedora(), useArch()]);

const withSpec = (version, release = '1') => {
  const text = spec('pre').replace('1.0', version).replace('9%', `${release}%`);
  return projectWithScript('pre', 'touch "$out/a"', { 'pre.spec': `%global stage beta.2\n${text}` });
};

const python = (version) =>
  writeFiles({
    'setup.py': `from setuptools import setup\nsetup(name='pre', version='${version}', py_modules=['pre'])`,
    'pre.py': '',
  });

test("rpm sorts a spec's pre-releases", async () => {
  const versions = [];
  for (const written of [['1.0.dev3'], ['1.0a1'], ['1.0-%{stage}'], ['1.0', '0.1.rc1'], ['1.0', '0.1']]) {
    const target = await rpm.build(withSpec(...written));
    versions.push(packageNames(target)[0].split('-')[1]);
    assert.equal(/is a pre-release/.test(target.stderr), versions.length < 5);
  }
  assert.deepEqual(versions, ['1.0~~dev3', '1.0~a1', '1.0~beta.2', '1.0~rc1', '1.0']);
  const pairs = versions
    .slice(1)
    .map((version, place) => `%{lua: print(rpm.vercmp("${versions[place]}", "${version}"))}`);
  assert.equal(await rpm.inRoot(`rpm --eval '${pairs.join(' ')}'`), '-1 -1 -1 -1');
});

test("pacman sorts a PKGBUILD's pre-releases", async () => {
  const versions = [];
  for (const written of ['1.0.dev3', '1.0~alpha1', '1.0-beta.2', '1.0-3']) {
    const folder = archProject('pre', 'touch "$out/a"', `pkgver=${written}\nprovides=(other=$pkgver)`);
    const { pkgver, provides } = await pkginfo((await arch.build(folder)).packages[0]);
    versions.push(pkgver[0]);
    if (versions.length < 4) assert.equal(`${provides[0]}-1`, `other=${pkgver[0]}`);
  }
  assert.deepEqual(versions, ['1.0DEV3-1', '1.0alpha1-1', '1.0beta.2-1', '1.0-1']);
  const script = 'while [ $# -gt 1 ]; do vercmp "$1" "$2"; shift; done';
  const shell = ['shell', `${scratch('root')}/root`, arch.triplet, '--', 'sh', '-c', script, 'sh', ...versions];
  assert.deepEqual((await stdoutOf(shell, { config: configFile(arch.text) })).split(/\s+/), ['-1', '-1', '-1']);
});

test("a Python project's pre-release, in every format", async () => {
  const folder = python('1.0a1.dev2');
  const names = [await build(folder), await rpm.build(folder), await arch.build(folder)].flatMap(packageNames);
  assert.deepEqual(names, [
    'python3-pre-bookworm_1.0~a1~~dev2-debian1_all.deb',
    `pre.fedora${rpm.release}-1.0~a1~~dev2-1.noarch.rpm`,
    'python-pre-1.0a1DEV2-1-any.pkg.tar.xz',
  ]);
});
