import assert from 'node:assert/strict';
import { test } from 'node:test';
import { buildsItsSource as pkgbuildBuilds } from '../../../../src/ecosystems/arch/syntax/pkgbuild-text.ts';
import { buildsItsSource, withoutVerifying } from '../../../../src/ecosystems/rpm/syntax/spec-file.ts';

test('a spec builds by itself when it has a source, uses it, and installs', () => {
  const [prep, install] = ['%prep\n%autosetup\n', '%install\n%make_install\n%files\n'];
  for (const [spec, expected] of [
    [`Source0: a.tgz\n${prep}${install}`, true],
    [`source : a.tgz\n${prep}${install}`, true],
    [`%sourcelist\na.tgz\n${prep}${install}`, true],
    ['Source: a.tgz\nBuildSystem: cmake\n%files\n', true],
    ['Source1: a\n%install\ncp %{SOURCE1} %{buildroot}\n%files\n', true],
    [`%build\ncmake ../..\n${install}`, false],
    [`#Source: a.tgz\n${prep}${install}`, false],
    [`Source: a.tgz\n%prep\n# Nothing.\n${install}`, false],
    [`Source: a.tgz\n${prep}%install\n\n%files\n`, false],
  ])
    assert.equal(buildsItsSource(spec), expected, spec);
});

test('a PKGBUILD does when it has a source and packs', () => {
  const packs = '\npackage() { :; }';
  for (const [text, expected] of [
    [`source=(a.tgz)${packs}`, true],
    [`source_x86_64=(\n  # The program.\n  "a.tgz"\n)\npackage_a-b () {\n}`, true],
    ['source=("a::git+https://example.org/a#tag=1")\nfunction package {\n}', true],
    [`source=()${packs}`, false],
    [`source=('')${packs}`, false],
    [`#source=(a.tgz)${packs}`, false],
    ['source=(a.tgz)', false],
  ])
    assert.equal(pkgbuildBuilds(text), expected, text);
});

test('only the check of the one source is taken out of a spec', () => {
  const other = '%{gpgverify} -k9 -s11 -d10\n';
  const spec = `%prep\n%{gpgverify} --keyring=%{SOURCE2} \\\n --data=%{SOURCE0}\n%gpgverify -k2 -s1 -d0\n${other}tar xf %{SOURCE0}\n`;
  assert.equal(withoutVerifying(spec, '0'), `%prep\n:\n\n:\n${other}tar xf %{SOURCE0}\n`);
});
