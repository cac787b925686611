import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import {
  buildsItsSource,
  changelogTime,
  createsFolder,
  withPlainSpaces,
  withRelease,
  withoutBuildSections,
} from '../../../../../../src/ecosystems/rpm/syntax/spec-file.ts';

const kept = (...lines) =>
  withoutBuildSections(`${lines.join('\n')}\n`)
    .split('\n')
    .filter(Boolean);

test('build sections go, in any order and letter case, and the rest stays', () => {
  assert.deepEqual(
    kept('Name: a', 'BuildSystem: cmake', '%files -f x', '/a', '%postun', 'b', '%BUILD', '%configure', '%pre', 'c'),
    ['Name: a', '%postun', 'b', '%pre', 'c'],
  );
});

test('conditionals and definitions outlive their section', () => {
  assert.deepEqual(kept('%install', '%global a \\', 'b', 'make', '  %ifarch x', '%post', 'c', '%endif'), [
    '%global a \\',
    'b',
    '  %ifarch x',
    '%post',
    'c',
    '%endif',
  ]);
  assert.deepEqual(kept('%install', 'make', '%ldconfig_scriptlets'), ['%ldconfig_scriptlets']);
});

test('so do the conditionals within a continued command, and not those within a macro', () => {
  const command = ['%configure \\', '%if 0%{?a}', '  --a \\', '%else', '  --b \\', '%endif', '  --c'];
  assert.deepEqual(kept('%build', ...command, '%{?b:', '%if %b', '%endif', '}'), ['%if 0%{?a}', '%else', '%endif']);
});

test("commands that a spec adds to rpm's sections go with them", () => {
  assert.deepEqual(kept('Name: a', '%define __spec_install_post \\', 'sign %{buildroot}/a \\', '%{nil}'), ['Name: a']);
});

test('a source may stand in a conditional macro', () => {
  const builds = (tag) => buildsItsSource(`Name: a\n${tag}\n%prep\n%setup\n%install\nmake install\n%files\n`);
  assert.deepEqual(['%{!?snapshot:Source0: a.tgz}', '%{?snapshot:Patch0: a}'].map(builds), [true, false]);
});

test('a section inside a macro, or a macro that starts like a section, is no section', () => {
  const lines = ['%global a %{expand:', '%files {x}', '}', '%post', '%install_info x', '%buildroot'];
  assert.deepEqual(kept(...lines), lines);
});

test("every Release of the main package is replaced, and no other's", () => {
  assert.equal(
    withRelease('%if 1\nrelease : 4\n%else\nRelease: %autorelease\n%endif\n%description\nRelease: x\n', '2'),
    '%if 1\nRelease: 2\n%else\nRelease: 2\n%endif\n%description\nRelease: x\n',
  );
  assert.equal(withRelease('Name: a\n', '2'), 'Release: 2\nName: a\n');
});

test("the changelog's top entry gives the time, in both of rpm's forms", () => {
  assert.equal(changelogTime('%description\n* Tue Feb 03 2026\n%changelog\n* Mon Jan  5 2026 A\n'), 1767571200);
  assert.equal(changelogTime('%changelog\n* Mon Jan 05 06:48:39 CET 2026 A\n'), 1767571200);
  assert.equal(changelogTime('%changelog\n%autochangelog\n'), undefined);
});

test('no-break spaces become spaces where rpm reads words, and stay in texts', () => {
  const spec = 'Requires:~a~b\n%description~-l~fr\nQuoi~?\n%changelog\n*~Mon\n-~x\n'.replaceAll('~', '\u00a0');
  assert.equal(withPlainSpaces(spec), 'Requires: a b\n%description -l fr\nQuoi\u00a0?\n%changelog\n* Mon\n-\u00a0x\n');
});

test('any text keeps its line numbers, and cutting it twice changes nothing more', () => {
  const piece = fc.constantFrom('%build', '%post', '%if', '%{', '%(', '%%', '}', ')', '\\', '\n', '\n', ' ', 'x');
  const property = fc.property(fc.array(piece, { maxLength: 60 }), (pieces) => {
    const cut = withoutBuildSections(pieces.join(''));
    assert.equal(cut.split('\n').length, pieces.join('').split('\n').length);
    assert.equal(withoutBuildSections(cut), cut);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test("%setup's options are read as rpm reads them", () => {
  const creates = (options) => createsFolder(`%prep\n%autosetup ${options}\n`);
  for (const options of ['-c', '-qcn a', '-n a -qc', '-p1 -c']) assert.ok(creates(options), options);
  for (const options of ['', '-nabc', '-qn -c', '-Shgc', '-C', '-n a-c']) assert.ok(!creates(options), options);
});
