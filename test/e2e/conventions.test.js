import assert from 'node:assert/strict';
import { test } from 'node:test';
import { PROBES, filesWith, probed } from '../support/conventions.js';
import { build, control, misses, unpackDeb, writeFiles } from '../support/harness.js';
import { testInCiIf } from '../support/long.js';

const project = (files) => writeFiles({ 'debian/control': control('probe'), ...files });
const contentOf = async ({ packages }) => probed(await unpackDeb(packages[0]));

for (const rule of ['Makefile', 'configure', 'multipackager.sh', 'CMakeLists.txt']) {
  testInCiIf(rule !== 'CMakeLists.txt')(`${rule} gets Debian's folders and flags`, async () => {
    assert.deepEqual(await contentOf(await build(project(PROBES[rule]))), {
      files: filesWith('usr/lib/x86_64-linux-gnu'),
      prints: 'own optimised hardened',
    });
  });
}

test('a project that the flags break is built without them, and says so every time', async () => {
  const { Makefile } = PROBES.Makefile;
  const folder = project({ ...PROBES.Makefile, Makefile: `${Makefile}CPPFLAGS += -Werror -include a.h\n` });
  writeFiles({ 'a.h': '#ifdef __OPTIMIZE__\n#warning as if the optimiser had found something\n#endif\n' }, folder);
  for (const target of [await build(folder), await build(folder)]) {
    assert.equal((await contentOf(target)).prints, 'own');
    assert.match(target.stderr, /built without the distribution's compiler and linker flags/);
  }
  assert.deepEqual(misses(await build(folder)), []);
});
