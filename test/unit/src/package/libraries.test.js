import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { planLibraries } from '../../../../src/package/libraries.ts';
import { InstalledTree } from '../../../../src/package/tree.ts';
import { elfFile } from '../../../support/elf.js';
import { writeFiles } from '../../../support/harness.js';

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

function plan(files, change = () => {}) {
  const root = writeFiles({ 'usr/lib/libz.so.1': '', 'usr/bin/true': '' });
  fs.symlinkSync('usr/lib', `${root}/lib`);
  const built = writeFiles(
    Object.fromEntries(Object.entries(files).map(([path, bytes]) => [`install_root/${path}`, bytes])),
  );
  change(`${built}/install_root`);
  const result = planLibraries(new InstalledTree([{ path: root }], built), { 64: 'usr/lib' });
  return { ...result, said: result.warnings.join('\n') };
}

const BUNDLE = { 'opt/a/libown.so.1': library('libown.so.1'), 'opt/a/run': program('libown.so.1', '$ORIGIN') };
const LINK = 'add_link ../../opt/a/libown.so.1 ./usr/lib/libown.so.1\n';

test('a library that is found stays private, except for a setuid program, whose $ORIGIN does not count', () => {
  const { adjustments, exported, ldconfig, said } = plan(BUNDLE);
  assert.deepEqual([adjustments, exported, ldconfig, said], ['', [], false, '']);
  assert.equal(plan(BUNDLE, (root) => fs.chmodSync(`${root}/opt/a/run`, 0o4755)).adjustments, LINK);
});

test('a library in /lib is public, and gets the link of its soname', () => {
  const { adjustments, exported, ldconfig } = plan({ 'lib/liba.so.1.2': library('liba.so.1', 'libz.so.1') });
  assert.deepEqual(
    [adjustments, exported, ldconfig],
    ['add_link liba.so.1.2 ./usr/lib/liba.so.1\n', ['liba.so.1'], true],
  );
});

test("a search path goes when it has only the loader's own folders", () => {
  const adjustmentsFor = (runpath) => plan({ 'usr/bin/a': program('libz.so.1', runpath) }).adjustments;
  assert.match(adjustmentsFor('/usr/lib/'), /^overwrite \.\/usr\/bin\/a \d+ '\\xf8\\xfd\\xff\\x6f/);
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
  const { said } = plan({ 'usr/bin/a': program('sh', '/host:/loop') }, (root) => {
    fs.symlinkSync('/../../../../bin', `${root}/host`);
    fs.symlinkSync('loop', `${root}/loop`);
  });
  assert.match(said, /neither the package nor .*: sh for/);
});
