import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { kitOf, relocate } from '../../../../../src/pipeline/source-out/kit.ts';
import { REPO } from '../../../../support/harness.js';

test('a place moves where a word starts with it, and nowhere else', () => {
  for (const text of [
    'cd W/project',
    'A=W/install_root',
    'x > "W/tmp/a"',
    'PATH=$PATH:W/tmp/b',
    'file://W/tmp/c',
    '(W/build)',
  ])
    assert.equal(relocate(text.replace('W', '')), text.replace('W', '@WORK@'));
  for (const text of ['$INSTALLED/tmp', '"$A"/build', '/usr/project', '/builder', '*/build/a', '${A}/tmp', '/tmp.d'])
    assert.equal(relocate(text), text);
});

test("no rule's script names a place in a way that would stay behind", () => {
  const scripts = ['src/rules'].flatMap((folder) =>
    fs
      .readdirSync(join(REPO, folder), { recursive: true })
      .filter((path) => path.endsWith('.sh'))
      .map((path) => join(REPO, folder, path)),
  );
  assert.ok(scripts.length > 20);
  for (const file of scripts) {
    const moved = relocate(fs.readFileSync(file, 'utf8').replace(/^\s*#.*/gm, ''));
    assert.doesNotMatch(moved, /(?<![\w@*/])\/(project|install_root|tmp\/)/, file);
  }
});

test("the user's arguments and files stay as they are", () => {
  const kit = kitOf([{ job: { script: 'cd /project', args: ["it's /tmp"], files: { notes: 'see /project' } } }]);
  assert.match(kit['steps/01/run'], /^set -- 'it'\\''s \/tmp'\ncd @WORK@\/project$/m);
  assert.equal(kit['steps/01/files/notes'], 'see /project');
});
