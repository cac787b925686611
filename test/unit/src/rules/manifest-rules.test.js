// The rules for Perl, Ruby, qmake and install scripts, and programs that embed a front end, as far as the host takes them.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { MODULES as arch } from '../../../../src/ecosystems/arch/modules.ts';
import { MODULES as deb } from '../../../../src/ecosystems/deb/modules.ts';
import { OUTPUTS, loadSigns } from '../../../../src/ecosystems/index.ts';
import { MODULES as rpm } from '../../../../src/ecosystems/rpm/modules.ts';
import { aboutByRule } from '../../../../src/plan/about.ts';
import { classify, surroundingsOf } from '../../../../src/plan/classify.ts';
import { Project } from '../../../../src/project/project.ts';
import { storelessReader } from '../../../../src/project/storeless-reader.ts';
import { choose, rowsOf } from '../../../../src/roots/file-index.ts';
import { lacksIn } from '../../../../src/stages/dependencies/lacks.ts';
import { abiFor } from '../../../../src/stages/pack/interpreters.ts';
import { scratch, writeFiles } from '../../../support/harness.js';
import { EMBEDDING, PERL, QMAKE, RUBY } from '../../../support/rule-projects.js';

async function study(files, { env, ...wish } = {}) {
  const project = new Project(writeFiles(files, join(scratch(), 'tally')));
  const reader = await storelessReader(project, OUTPUTS);
  const way = classify(reader.source, { type: 'debian', name: 'tally', ...wish });
  const found = await surroundingsOf(reader.source, way, 'tally', true, env);
  const needs = (wants) => [...new Set(wants.map(({ need }) => need))].sort().join(' ');
  const described = (modules = deb) => aboutByRule([project, { reader, warn: assert.fail }, {}], way.choice, modules);
  return { ...way, ...found, wants: needs(found.wants), runs: needs(found.extras.started), described };
}

const namesOf = ({ described }) => Promise.all([deb, rpm, arch].map(async (one) => (await described(one)).about.name));

test("a Perl library has its distribution's name, its module's version, and what it requires", async () => {
  const found = await study(PERL);
  assert.deepEqual(await namesOf(found), ['libtext-tally-perl', 'perl-Text-Tally', 'perl-text-tally']);
  const { version, summary, description, license } = (await found.described()).about;
  assert.deepEqual(
    [version.release, summary, description, license],
    [
      '1.25',
      'count the words of a text',
      'This module counts words, and does nothing else.',
      'Artistic-1.0-Perl OR GPL-1.0-or-later',
    ],
  );
  assert.equal(
    found.wants,
    'library(z) perl(Carp) perl(File::ShareDir::Install) perl(JSON::XS) perl(Moo) perl(Try::Tiny)',
  );
});

test("an application keeps its program's name, and stands in for the library's package", async () => {
  const { about, alias } = await (await study({ ...PERL, 'bin/texttally': '#!perl\n' })).described();
  assert.deepEqual([about.name, alias], ['texttally', 'libtext-tally-perl']);
  const gem = await (await study({ ...RUBY, 'exe/tally': '#!/usr/bin/ruby\n' })).described(rpm);
  assert.deepEqual([gem.about.name, gem.alias], ['tally-up', 'rubygem-tally_up']);
});

test('a gemspec tells what is written out in it', async () => {
  const found = await study(RUBY);
  assert.deepEqual(await namesOf(found), ['ruby-tally-up', 'rubygem-tally_up', 'ruby-tally_up']);
  const { version, summary, description, license, homepage } = (await found.described()).about;
  assert.deepEqual(
    [version.release, summary, description, license, homepage],
    ['2.1.0', 'count the words of a text', 'It counts words, and does nothing else at all.', 'MIT', undefined],
  );
  assert.equal(found.wants, 'command(git) gem(rexml) gem(thor) header(ruby.h) library(z)');
});

test('a qmake project wants what it names for Linux, in all its parts', async () => {
  const found = await study(QMAKE);
  assert.equal((await found.described()).about.version.release, '3.1');
  assert.equal(
    found.wants,
    'command(pkg-config) library(z) pkgconfig(libzip) qt5(core) qt5(dbus) qt5(gui) qt5(lrelease) qt5(quick) qt5(sql) qt5(widgets)',
  );
  assert.match(found.runs, /qt5\(QtQuick\/Controls\.2\) .*qt5\(qsqlite\) qt5\(qsvg\) qt5\(qsvgicon\)$/);
});

test('Qt 6 is for a project that shows a sign of it, unless QT_SELECT or a module says otherwise', async () => {
  const aware = { 'a.pro': 'QT = core\ngreaterThan(QT_MAJOR_VERSION, 5): QT += core5compat\n' };
  assert.equal((await study(aware)).wants, 'qt6(core) qt6(core5compat)');
  assert.equal((await study({ 'a.pro': 'QT = core\n', 'a.qml': 'import QtQuick\n' })).wants, 'qt6(core)');
  assert.equal((await study(aware, { env: { QT_SELECT: '5' } })).wants, 'qt5(core)');
  assert.equal((await study({ 'a.pro': `${aware['a.pro']}QT += script\n` })).wants, 'qt5(core) qt5(script)');
});

test('which rule builds', async () => {
  const tool = { tally: '#!/bin/sh\n' };
  const installing = (text) => ({ ...tool, 'install.sh': `#!/bin/sh\n${text}\n` });
  for (const [files, rule, wish] of [
    [{ ...RUBY, Makefile: 'test:\n\trake\n' }, 'ruby'],
    [{ ...RUBY, Makefile: 'install:\n\tcp a $(DESTDIR)/usr/bin\n' }, 'make'],
    [{ ...PERL, 'go.mod': 'module a\n' }, 'go'],
    [{ ...tool, 'proguard.pro': '-keep class a\n' }, undefined],
    [installing('sudo cp tally /usr/local/bin'), 'installer'],
    [installing('install -D tally "$PREFIX/bin/tally"'), undefined, { hasFiles: true }],
    [installing('curl -O https://example.org/tally\ncp tally /usr/local/bin'), undefined],
    [installing('read -r answer\ncp tally /usr/local/bin'), undefined],
    [installing('cp tally "$HOME/bin"'), undefined],
  ])
    assert.equal((await study(files, wish)).choice?.rule, rule, JSON.stringify(files));
});

test('bin, lib, share and man go to /usr, unless they have names that any project may', async () => {
  const files = {
    'bin/tally': '#!/bin/sh\n. "$(dirname "$0")/../lib/tally/count.sh"\n',
    'lib/tally/count.sh': '',
    'share/applications/tally.desktop': '',
    'man/tallyrc.5': '',
    'etc/tally/rc': '',
  };
  const placed = async (all) => (await study(all)).scripts.commands.match(/(?<=^place \S+ \S+ ).*/gm).sort();
  const usual = ['/etc/tally', '/usr/share/applications', '/usr/share/man/man5/tallyrc.5'];
  assert.deepEqual(await placed(files), [...usual, '/usr/bin/tally', '/usr/lib/tally'].sort());
  assert.deepEqual(await placed({ ...files, 'lib/util.sh': '' }), [
    ...usual,
    ...['/usr/share/tally/bin/tally', '/usr/share/tally/lib'],
  ]);
});

test('a launcher leads to the modules in lib', async () => {
  const { scripts } = await study({ 'bin/tally': '#!/usr/bin/perl\nuse Tally;\n', 'lib/Tally.pm': '1;\n' });
  assert.match(scripts.commands, /^launcher \/usr\/bin\/tally \S+ PERL5LIB \/usr\/share\/tally\/lib$/m);
});

test('scripts cannot honour a lock file of what they load', async () => {
  const lock = { 'Gemfile.lock': 'GEM\n  specs:\n    thor (1.2.1)\n' };
  await assert.rejects(study({ ...lock, tally: "#!/usr/bin/ruby\nrequire 'thor'\n" }), /Gemfile\.lock: it locks what/);
  assert.deepEqual((await study({ ...lock, tally: '#!/bin/sh\n' })).scripts.programs, ['tally']);
});

test('a front end is built when the source lacks what a program embeds of it', async () => {
  const found = async (files) => (await study(files)).frontEnds?.map(({ top, folder, path }) => [top, folder, path]);
  assert.deepEqual(await found(EMBEDDING), [['web/', 'web/', 'web/dist']]);
  assert.equal(await found({ ...EMBEDDING, 'web/dist/main.js': '' }), undefined);
  const rust = {
    'Cargo.toml': '[package]\nname = "a"\n',
    'src/main.rs': '#[folder = "$CARGO_MANIFEST_DIR/generated/"]\nstruct Assets;\n',
    'package.json': '{ "workspaces": ["apps/*"] }',
    'apps/other/package.json': EMBEDDING['web/package.json'],
    'apps/ui/package.json': EMBEDDING['web/package.json'],
    'apps/ui/vite.config.ts': "export default { build: { outDir: '../../generated' } };",
  };
  assert.deepEqual(await found(rust), [['', 'apps/ui/', 'generated']]);
});

test("the index of files finds gems and Qt's parts in each family's folders", () => {
  for (const [need, path, name, builtIn] of [
    ['gem(thor)', 'usr/share/rubygems-integration/all/specifications/thor-1.3.2.gemspec', 'ruby-thor'],
    ['gem(json)', 'usr/lib/x86_64-linux-gnu/rubygems-integration/3.3.0/specifications/json-2.9.1.gemspec', 'ruby-json'],
    ['gem(set)', 'usr/lib/ruby/gems/3.3.0/specifications/default/set-1.1.0.gemspec', 'libruby3.3', true],
    ['gem(http-2)', 'usr/share/gems/specifications/http-2-1.0.2.gemspec', 'rubygem-http-2'],
    ['qt5(svg)', 'usr/lib/qt/mkspecs/modules/qt_lib_svg.pri', 'qt5-svg'],
    ['qt5(lrelease)', 'usr/bin/lrelease-qt5', 'qt5-tools'],
    ['qt6(lrelease)', 'usr/lib/qt6/bin/lrelease', 'qt6-l10n-tools'],
    ['qt6(qsqlite)', 'usr/lib64/qt6/plugins/sqldrivers/libqsqlite.so', 'qt6-qtbase'],
    ['qt5(QtQuick.2)', 'usr/lib/x86_64-linux-gnu/qt5/qml/QtQuick.2/qmldir', 'qml-module-qtquick2'],
  ])
    assert.deepEqual(choose(Buffer.from(`\n${rowsOf(`${path} ${name}\n`)}`), need, false), { package: name, builtIn });
});

test('a log names all that a build lacks', async () => {
  const named = async (log) => lacksIn(Buffer.from(log), await loadSigns()).named;
  assert.deepEqual(await named('error: the build lacks gem(a), gem(b) >= 2 (it has 1.0)\n'), ['gem(a)', 'gem(b)']);
  assert.deepEqual(
    await named('mplayer: building with qt6\nProject ERROR: Unknown module(s) in QT: svg gui-private\n'),
    ['qt6(svg)', 'qt6(gui_private)'],
  );
});

test("a compiled module depends on its interpreter's series, and a plain one does not", () => {
  const status = {
    content: { read: () => Buffer.from('Provides: libfile-temp-perl, perlapi-5.40.0, perlapi-5.40.1\n') },
  };
  const installed = Object.entries({ perl: '5.42.0-1', 'perl-libs': '4:5.42.0-520.fc43', ruby: '1:3.3+b1' });
  const abi = (modules, path) =>
    abiFor(
      { matching: (pattern) => [path].filter((one) => pattern.test(one)), system: { at: () => status } },
      modules,
      installed.map(([name, version]) => ({ name, version })),
    ).join(', ');
  assert.equal(abi(deb, 'usr/lib/x86_64-linux-gnu/perl5/5.40/auto/A/A.so'), 'perlapi-5.40.1');
  assert.equal(abi(rpm, 'usr/lib64/perl5/vendor_perl/auto/A/A.so'), 'perl(:MODULE_COMPAT_5.42.0)');
  assert.equal(abi(arch, 'usr/lib/perl5/5.42/vendor_perl/auto/A/A.so'), 'perl>=5.42, perl<5.43');
  assert.equal(abi(arch, 'usr/lib/ruby/gems/3.3.0/gems/a-1/lib/a.rb'), 'ruby>=3.3, ruby<3.4');
  assert.equal(abi(deb, 'usr/share/rubygems-integration/3.3.0/extensions/a.so'), 'ruby (>= 1:3.3~), ruby (<< 1:3.4~)');
  assert.equal(abi(deb, 'usr/share/rubygems-integration/all/gems/a-1.0.0/lib/a.rb'), '');
  assert.equal(abi(deb, 'usr/share/perl5/A.pm'), '');
});
