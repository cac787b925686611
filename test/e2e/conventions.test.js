import assert from 'node:assert/strict';
import { test } from 'node:test';
import { PROBES, filesWith, probed } from '../support/conventions.js';
import { build, control, misses, mplayer, scriptProject, step, unpackDeb, writeFiles } from '../support/harness.js';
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

const withHeader = (flags, header) =>
  project({
    ...PROBES.Makefile,
    Makefile: `${PROBES.Makefile.Makefile}CPPFLAGS += ${flags} -include a.h\n`,
    'a.h': header,
  });

test("a warning under the project's -Werror costs no hardening, and the second try has a key of its own", async () => {
  const folder = withHeader(
    '-Werror',
    '#ifdef __OPTIMIZE__\n#warning as if the optimiser had found something\n#endif\n',
  );
  const [first, second] = [await build(folder), await build(folder)];
  for (const target of [first, second]) {
    assert.equal((await contentOf(target)).prints, 'own optimised hardened');
    assert.match(target.stderr, /built without the project's -Werror/);
  }
  assert.deepEqual(misses(second), []);
  const { json } = await mplayer(['inspect', step(second, 'build').digest]);
  assert.match(JSON.stringify(json), /"MPLAYER_WARNINGS_PASS":"1"/);
});

test('a project that hardening breaks loses it only with --lenient', async () => {
  const header = `// ${Math.random()}\n#if _FORTIFY_SOURCE\nint absent(void);\nint (*used)(void) = absent;\n#endif\n`;
  const folder = withHeader('', header);
  assert.equal((await contentOf(await build(folder, { args: ['--lenient'] }))).prints, 'own');
  assert.match((await build(folder, { status: 1 })).error.hint, /--lenient tries again without .* hardening/);
});

test('a compiler that is killed fails the build, with no further try, although the script goes on', async () => {
  const folder = scriptProject(
    'starved',
    `printf '#!/bin/sh\\nkill -KILL $$\\n' > /tmp/cc1; chmod +x /tmp/cc1
cc -B/tmp -c a.c || echo 'undefined reference to a'
touch "$out/rest"`,
    {},
    { 'a.c': '' },
  );
  const { error, stderr } = await build(folder, { status: 1, args: ['--lenient'] });
  assert.match(error.message, /went on after a failure: .*Killed signal/);
  assert.equal(stderr.match(/\] build +\.\.\./g).length, 1);
});
