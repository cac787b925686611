import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { renderer as rpm } from '../../../../src/ecosystems/rpm/format/render.ts';
import { PASSES } from '../../../../src/package/passes/index.ts';
import { elfFile } from '../../../support/elf.js';
import { REPO } from '../../../support/harness.js';
import { passed } from '../../../support/passes.js';

const SH = '#!/bin/sh\n';
const stays = (files, project) => assert.deepEqual(passed(files, project).files, files);
const matches = (pattern, to, more) => ({ kind: 'matches', by: 'the list', pattern, to, ...more });

test('the docs list the passes as the code has them', () => {
  const table = PASSES.map(
    ({ name, scope, does }) => `| \`${name}\` | ${scope === 'inferred' ? 'no' : 'yes'} | ${does} |\n`,
  ).join('');
  assert.ok(
    fs.readFileSync(join(REPO, 'docs/installed-files.md'), 'utf8').includes(table),
    `The table should be:\n${table}`,
  );
});

test('/usr/local moves, with its links and with the paths of its own files alone', () => {
  const { files, changes } = passed({
    'usr/local/bin/app': `${SH}cat /usr/local/share/app/$1 /usr/local/etc/app.conf.\nrm -rf /usr/local/lib/plugins /opt/usr/local/bin/app\nPATH=/usr/local/bin:$PATH\n`,
    'usr/local/share/app/conf': '-> ../../etc/app.conf',
    'usr/local/etc/app.conf': 'a',
    'usr/local/lib/pkgconfig/app.pc': 'prefix=/usr/local\nlibdir=/usr/local/lib\n',
    'opt/app': '-> /usr/local/bin/app',
  });
  assert.deepEqual(files, {
    'etc/app.conf': 'a',
    'opt/app': '-> /usr/bin/app',
    'usr/bin/app': `${SH}cat /usr/share/app/$1 /etc/app.conf.\nrm -rf /usr/local/lib/plugins /opt/usr/local/bin/app\nPATH=/usr/local/bin:$PATH\n`,
    'usr/lib/pkgconfig/app.pc': 'prefix=/usr\nlibdir=/usr/lib\n',
    'usr/share/app/conf': '-> /etc/app.conf',
  });
  const { pass, action, to } = changes.find(({ path }) => path === '/usr/local/etc/app.conf');
  assert.deepEqual([pass, action, to], ['usr-local', 'move', '/etc/app.conf']);
});

test('a folder stays when a program has its path compiled in, or adds names to a prefix', () => {
  for (const program of [
    '\0/usr/local/share/app/words\0',
    '\0/usr/local/share\0',
    `${SH}PREFIX=/usr/local\n`,
    `${SH}: \${PREFIX:-/usr/local}\n`,
  ]) {
    const { tree, said } = passed({ 'usr/local/bin/app': program, 'usr/local/share/app/words': '' });
    assert.ok(tree.at('usr/local/share/app/words'), program);
    assert.match(said, /They stay, because \/usr\/local\/bin\/app refers to them/);
  }
  assert.ok(passed({ 'usr/local/bin/app': `${SH}PREFIX=/usr/local\n` }).tree.at('usr/bin/app'));
});

test('a folder stays when a program reaches it from its own', () => {
  stays({ 'usr/local/bin/a': `${SH}. "\${0%/*}/../etc/a.conf"`, 'usr/local/etc/a.conf': '' });
  stays({ 'usr/bin/a': `${SH}cat ../etc/a/b`, 'usr/etc/a/b': '' });
  assert.ok(passed({ 'usr/local/bin/a': `${SH}cat ../share/a`, 'usr/local/share/a': '' }).tree.at('usr/share/a'));
});

test('beside a packaging file no text changes, and what the project spells out stays', () => {
  const file = { origin: 'file', own: { fields: { version: '1' } } };
  assert.deepEqual(passed({ 'usr/etc/a': '' }, file).files, { 'etc/a': '' });
  stays({ 'usr/bin/a': '#!/usr/bin/env python\ncat /usr/etc/a', 'usr/etc/a': '', 'usr/local/bin/b': '' }, file);
  stays({ 'usr/etc/a': '' }, { ...file, named: ['/usr/etc'] });
});

test('a collision names both files, but a copy and a link to the other give way', () => {
  for (const [other, path] of [
    ['usr/local/share/app/a', 'usr/share/app/a'],
    ['bin/a', 'usr/bin/a'],
    ['usr/etc/a', 'etc/a'],
  ]) {
    const message = `the installed /${path} and the installed /${other} would both be /${path} in the package`;
    assert.throws(() => passed({ [path]: SH, [other]: `${SH}other` }), { code: 'collision', message });
    for (const files of [
      { [path]: SH, [other]: SH },
      { [path]: SH, [other]: `-> /${path}` },
      { [path]: `-> /${other}`, [other]: SH },
    ])
      assert.deepEqual(passed(files).files, { [path]: SH }, JSON.stringify(files));
  }
  assert.throws(() => passed({ 'usr/share/man/man1/a.1': 'a', 'usr/share/man/man1/a.1.gz': 'b' }), {
    code: 'collision',
  });
  stays({ 'usr/local/share/app/a': '1', 'usr/share/app/a': '2' }, { skipped: ['usr-local'] });
});

test('what only looks like clutter stays', () => {
  stays({
    'usr/lib/app/plugins/': '',
    'usr/lib/app/a.la': "dlname='a.so'\ndependency_libs=''\n",
    'usr/lib/python3/dist-packages/app.py': 'from examples import a\n',
    'usr/lib/python3/dist-packages/examples/a.py': '',
    'usr/share/app/__pycache__/only.cpython-311.pyc': '',
    'usr/share/app/fonts.dir': '',
    'usr/share/app/gschemas.compiled': '',
    'usr/share/app/template/.gitignore': '*.log',
    'usr/share/app/template/logs/.gitkeep': '',
    'usr/share/app/template/run': '#!/usr/bin/env python\n',
  });
});

test("the system's caches and empty folders go, unless a link leads there", () => {
  const kept = {
    'usr/lib/python3/dist-packages/app.py': '',
    'usr/share/app/manuals': '-> ../man/man3',
    'usr/share/man/man3/': '',
  };
  const clutter = [
    'usr/lib/libapp.la',
    'usr/share/info/dir',
    'usr/share/mime/text/a.xml',
    'usr/share/icons/hicolor/icon-theme.cache',
    'usr/share/man/man5/',
    'usr/lib/python3/dist-packages/tests/a.py',
  ];
  const { files } = passed({ ...kept, ...Object.fromEntries(clutter.map((path) => [path, "dlname=''"])) });
  assert.deepEqual(files, kept);
});

test('a folder in /run is made at each boot', () => {
  const { files } = passed({ 'usr/bin/app': SH, 'var/run/app/': ['', { uid: 1, mode: 0o750 }] });
  assert.deepEqual(files, { 'usr/bin/app': SH, 'usr/lib/tmpfiles.d/app.conf': 'd /run/app 0750 daemon root\n' });
});

test('a command names its interpreter by a path only where that is known', () => {
  for (const [line, expected = line] of [
    ['/usr/bin/env perl', '/usr/bin/perl'],
    ['/usr/local/bin/perl -w', '/usr/bin/perl -w'],
    ['/usr/bin/env python', '/usr/bin/python3'],
    ['/usr/bin/env deno'],
    ['/usr/local/bin/deno'],
    ['/usr/bin/env -S perl -w'],
    ['/opt/python/bin/python'],
  ])
    assert.equal(passed({ 'usr/bin/a': `#!${line}\nrest` }).files['usr/bin/a'], `#!${expected}\nrest`);
});

test("a unit starts the package's program, and one for another processor is refused", () => {
  const unit = (path) => `ExecStartPre=-/usr/local/bin/other\nExecStart=${path} --serve\n`;
  const { files } = passed({ 'usr/bin/app': SH, 'usr/lib/systemd/system/a.service': unit('/usr/local/bin/app') });
  assert.equal(files['usr/lib/systemd/system/a.service'], unit('/usr/bin/app'));
  const program = elfFile({ bits: 64, little: true, tags: [] });
  program.writeUInt16LE(183, 18);
  assert.throws(() => passed({ 'usr/bin/a': program }), { code: 'other-processor', message: /for arm64/ });
});

test('links follow a compressed page', () => {
  const { files } = passed({
    'usr/man/man1/a.1': '.TH'.repeat(50),
    'usr/man/man1/b.1': '-> a.1',
    'usr/man/man1/c.1': '.so man1/a.1\n',
    'usr/share/doc/app/b.1': '-> /usr/man/man1/b.1',
  });
  assert.deepEqual(files, {
    'usr/share/doc/app/b.1.gz': '-> ../../man/man1/a.1.gz',
    'usr/share/man/man1/a.1.gz': '.TH'.repeat(50),
    'usr/share/man/man1/b.1.gz': '-> a.1.gz',
    'usr/share/man/man1/c.1.gz': '-> a.1.gz',
  });
});

test('a page that a program opens is not compressed', () => {
  stays({ 'usr/bin/a': `${SH}nroff /usr/share/man/man1/a.1`, 'usr/share/man/man1/a.1': 'a' });
  stays({ 'usr/share/app/help': '-> ../man/man1/a.1', 'usr/share/man/man1/a.1': 'a' });
});

test("a listed link leads to its target's copy, or becomes that", () => {
  const picked = {
    'project/bin/a': '-> ../src/a.sh',
    'project/src/a.sh': SH,
    'project/l.so': '-> l.so.1',
    'project/l.so.1': 'l',
    'project/gone': '-> nowhere',
  };
  const listing = (...listed) => passed({}, { picked, listed, renderer: rpm });
  assert.deepEqual(listing(matches('bin/a', '/usr/bin/')).files, { 'usr/bin/a': SH });
  assert.deepEqual(listing(matches('l.so*', '/opt/')).files, { 'opt/l.so': '-> l.so.1', 'opt/l.so.1': 'l' });
  assert.deepEqual(listing(matches('bin/', '/usr/bin'), matches('src', '/usr/lib/${name}')).files, {
    'usr/bin/a': '-> ../lib/app/a.sh',
    'usr/lib/app/a.sh': SH,
  });
  assert.match(listing(matches('gone', '/opt/')).said, /\/opt\/gone is a link to nowhere, which is not in the package/);
});

test("what is listed replaces nothing, and debhelper's lists give way", () => {
  const picked = { 'project/a/x (1).conf': 'a', 'project/b/c/x (1).conf': 'b' };
  const installed = { 'etc/x (1).conf': 'own' };
  assert.throws(() => passed({}, { picked, listed: [matches('**/*(1).conf', '/etc/')] }), {
    message: /the project's a\/x \(1\)\.conf and the project's b\/c\//,
  });
  assert.throws(() => passed(installed, { picked, listed: [matches('a/*', '/etc/')] }), {
    message: /the installed \/etc\/x.* and the project's a\//,
  });
  const { files, said } = passed(installed, { picked, listed: [matches('a/*', '/etc/', { yields: true })] });
  assert.deepEqual([files, /its file stays/.test(said)], [installed, true]);
  assert.throws(() => passed(installed, { picked, listed: [matches('absent', '/etc/')] }), { code: 'not-listed' });
});
