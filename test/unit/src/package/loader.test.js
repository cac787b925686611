import assert from 'node:assert/strict';
import { test } from 'node:test';
import { planLibraries } from '../../../../src/package/loader.ts';
import { elfFile } from '../../../support/elf.js';
import { treeOf } from '../../../support/passes.js';

const elf = (tags, program) => elfFile({ bits: 64, little: true, tags, program });
const library = (soname, ...needed) => elf([[14, soname], ...needed.map((name) => [1, name])]);
const program = (needed, runpath = '') =>
  elf(
    [
      [1, needed],
      [29, runpath],
    ],
    true,
  );

function plan(files) {
  const result = planLibraries(treeOf(files), { 64: 'usr/lib' });
  const shown = ({ node, path, content }) =>
    node ? `${node.path} -> ${node.target}` : `${path} ${content.edits[0].bytes.toString('hex')}`;
  return { ...result, adjustments: result.changes.map(shown).join(), said: result.warnings.join('\n') };
}

const BUNDLE = { 'opt/a/libown.so.1': library('libown.so.1'), 'opt/a/run': program('libown.so.1', '$ORIGIN') };
const LINK = 'usr/lib/libown.so.1 -> ../../opt/a/libown.so.1';

test('a library that is found stays private, except for a setuid program, whose $ORIGIN does not count', () => {
  const { adjustments, exported, ldconfig, said } = plan(BUNDLE);
  assert.deepEqual([adjustments, exported, ldconfig, said], ['', [], false, '']);
  assert.equal(plan({ ...BUNDLE, 'opt/a/run': [BUNDLE['opt/a/run'], { mode: 0o4755 }] }).adjustments, LINK);
});

test('a library in /lib is public, and gets the link of its soname', () => {
  const { adjustments, exported, ldconfig } = plan({ 'lib/liba.so.1.2': library('liba.so.1', 'libz.so.1') });
  assert.deepEqual([adjustments, exported, ldconfig], ['usr/lib/liba.so.1 -> liba.so.1.2', ['liba.so.1'], true]);
});

test("a search path goes when it has only the loader's own folders", () => {
  const adjustmentsFor = (runpath) => plan({ 'usr/bin/a': program('libz.so.1', runpath) }).adjustments;
  assert.match(adjustmentsFor('/usr/lib/'), /^usr\/bin\/a f8fdff6f/);
  assert.equal(adjustmentsFor('/usr/lib:/opt/a'), '');
});

const LEFT_ALONE = {
  "a bundled copy never takes the place of the system's library": [
    { 'opt/a/libz.so.1': library('libz.so.1'), 'opt/a/run': program('libz.so.1') },
    /system's library is loaded in place of: \/opt\/a\/libz\.so\.1$/,
  ],
  'a wrapper script is trusted': [
    { ...BUNDLE, 'opt/a/run': program('libown.so.1'), 'usr/bin/a': '#!/bin/sh\nLD_LIBRARY_PATH=/opt/a /opt/a/run\n' },
    /^\/usr\/bin\/a sets LD_LIBRARY_PATH.*: libown\.so\.1$/,
  ],
  'a module may count on its program': [{ ...BUNDLE, 'opt/a/b/plug.so': library('plug.so', 'libown.so.1') }, /^$/],
  'a library that nobody has is named': [{ 'usr/bin/a': program('libgone.so') }, /libgone\.so for \/usr\/bin\/a$/],
};

for (const [title, [files, expected]] of Object.entries(LEFT_ALONE)) {
  test(title, () => {
    const { adjustments, said } = plan(files);
    assert.equal(adjustments, '');
    assert.match(said, expected);
  });
}

test('a symlink leads neither to the host nor round in circles', () => {
  const { said } = plan({ 'usr/bin/a': program('sh', '/host:/loop'), host: '-> /../../../../sbin', loop: '-> loop' });
  assert.match(said, /neither the package nor .*: sh for/);
});
