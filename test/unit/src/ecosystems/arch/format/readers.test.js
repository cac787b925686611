import assert from 'node:assert/strict';
import { test } from 'node:test';
import { stpacmanLists } from '../../../../../../src/ecosystems/arch/format/readers.ts';
import { Project } from '../../../../../../src/project/project.ts';
import { writeFiles } from '../../../../../support/harness.js';
import { waysToSave } from '../../../../../support/saved.js';

const texts = (list) => list.map(({ text }) => text);
const listsOf = (content, warn = assert.fail) =>
  stpacmanLists(new Project(writeFiles({ 'stpacman.cfg': content })), warn);

test('stpacman.cfg gives the same lists however it is saved or spaced', () => {
  const text = '# José\n[DEFAULT]\ndepends: gtk3>=3.2, python-cairo\nmakedepends: lua\n';
  const typed = [
    '[default]\nDepends = gtk3 >= 3.2 ,\n\tpython-cairo,\n\nMAKEDEPENDS=lua  # for the manual',
    '[DEFAULT]\ndepends: gtk3 (>= 3.2) python-cairo\nmakedepends: "lua"\n',
  ];
  for (const content of [...waysToSave(text).map(([, bytes]) => bytes), ...typed]) {
    const { depends, makedepends } = listsOf(content);
    assert.deepEqual([texts(depends), texts(makedepends)], [['gtk3>=3.2', 'python-cairo'], ['lua']]);
  }
});

test('what is no dependency is refused with its line, and a mistyped key is a warning', () => {
  for (const value of ['--root=/', '$(true)', 'a>='])
    assert.throws(() => listsOf(`[DEFAULT]\n\ndepends: ${value}\n`), /stpacman\.cfg:3: .* is not a dependency/);
  const warnings = [];
  listsOf('[DEFAULT]\nmakedepens: lua\n', (text) => warnings.push(text));
  assert.match(String(warnings), /Did you mean makedepends/);
});
