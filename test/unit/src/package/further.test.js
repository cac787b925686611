import assert from 'node:assert/strict';
import { test } from 'node:test';
import { renderer } from '../../../../src/ecosystems/deb/format/render.ts';
import { contentsOf } from '../../../../src/package/arrange.ts';
import { packagesIn } from '../../../../src/package/further.ts';
import { withSiblings } from '../../../../src/stages/pack/siblings.ts';
import { BLUEPRINT, passed } from '../../../support/passes.js';

/** Each package's files and siblings. `asked` has the patterns of each further package. */
function parted(files, asked, more) {
  const project = {
    ...BLUEPRINT,
    further: Object.entries(asked).map(([name, patterns]) => ({ name, files: patterns, hooks: {} })),
    depends: { main: [], development: [], further: Object.fromEntries(Object.keys(asked).map((name) => [name, []])) },
    ...more,
  };
  const { tree } = passed(files, project);
  const packages = withSiblings(tree, packagesIn(tree, project, renderer), renderer.habits);
  const contents = contentsOf(tree.nodes, packages);
  const entries = packages.map(({ name, siblings }, place) => [
    name,
    { siblings, files: contents[place].flatMap(({ type, path }) => (type === 'directory' ? [] : path)) },
  ]);
  return Object.fromEntries(entries);
}

const SCRIPT = '#!/bin/sh\n';
const licenceOf = (name) => ['changelog.Debian.gz', 'copyright'].map((file) => `usr/share/doc/${name}/${file}`);

test('what is about a command follows it, and each package keeps its licence', () => {
  const following = {
    'usr/share/applications/org.example.App.desktop': '[Desktop Entry]\nExec=gui %U\n',
    'usr/share/bash-completion/completions/gui': 'complete\n',
  };
  const files = { ...following, 'usr/bin/app': SCRIPT, 'usr/bin/gui': SCRIPT, 'usr/share/doc/app/guide': 'a' };
  const pages = { 'usr/share/man/man1/app.1': 'a', 'usr/share/man/man5/gui.5': 'a', 'usr/share/man/man7/all.7': 'a' };
  const { app, gui, docs } = parted(
    { ...files, ...pages },
    { gui: ['/usr/bin/g*'], docs: ['/usr/share/doc', '/usr/share/man/man7/all.7'] },
  );
  assert.deepEqual(gui.files, ['usr/bin/gui', ...Object.keys(following), ...licenceOf('gui')]);
  assert.deepEqual(docs.files, ['usr/share/doc/app/guide', ...licenceOf('docs'), 'usr/share/man/man7/all.7.gz']);
  assert.deepEqual(app.files, [
    'usr/bin/app',
    ...licenceOf('app'),
    'usr/share/man/man1/app.1.gz',
    'usr/share/man/man5/gui.5.gz',
  ]);
  assert.deepEqual([app.siblings, gui.siblings, docs.siblings], [[], [], []]);
});

test('a package depends on the sibling whose link target, module or data it uses', () => {
  const files = {
    'usr/bin/app': '-> ../lib/app/core',
    'usr/lib/app/core': SCRIPT,
    'usr/bin/importer': '#!/usr/bin/python3\nimport tally\n',
    'usr/lib/python3/dist-packages/tally.py': '',
    'usr/bin/reader': `${SCRIPT}cat /usr/share/app/words\n`,
    'usr/share/app/words': 'a',
  };
  const asked = { core: ['/usr/lib/app'], importer: ['/usr/bin/importer'], reader: ['/usr/bin/reader'] };
  const siblings = Object.entries(parted(files, asked)).map(([name, one]) => `${name}: ${one.siblings}`);
  assert.deepEqual(siblings, ['core: ', 'importer: app', 'reader: app', 'app: core']);
});

test('a pattern without a match, a file in two packages and a name that is taken are errors', () => {
  const files = { 'usr/bin/app': SCRIPT, 'usr/bin/gui': SCRIPT };
  assert.throws(
    () => parted(files, { gui: ['/usr/bin/gooey'] }),
    /\[packages\.gui\].*\/usr\/bin\/gooey.*matches nothing/,
  );
  assert.throws(
    () => parted(files, { gui: ['/usr/bin/gui'], all: ['/usr/bin'] }),
    /\/usr\/bin\/gui would be in both gui and all/,
  );
  assert.throws(() => parted(files, { app: ['/usr/bin/gui'] }), /\[packages\.app\].*makes anyway/);
});

test('exclude takes a folder with the links to it, and a listed mode outlasts the passes', () => {
  const files = { 'usr/bin/app': SCRIPT, 'usr/bin/check': '-> ../lib/tests/run', 'usr/lib/tests/run': SCRIPT };
  const listed = [
    { kind: 'matches', by: 'f', pattern: 'run', to: '/usr/bin/run', attributes: { mode: 0o4710, group: 'daemon' } },
  ];
  const { tree, warnings } = passed(files, {
    excluded: ['/usr/lib/t*', '/none'],
    listed,
    picked: { 'project/run': SCRIPT },
  });
  assert.deepEqual(
    tree.within('usr/bin').map(({ path, mode }) => `${path} ${mode.toString(8)}`),
    ['usr/bin 755', 'usr/bin/app 755', 'usr/bin/run 4710'],
  );
  assert.equal(tree.at('usr/lib/tests'), undefined);
  assert.deepEqual(warnings, ['exclude has /none, which matches nothing in the package']);
});
