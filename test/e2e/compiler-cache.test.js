import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { bytesOf, reusedBy } from '../support/compiler-cache.js';
import {
  build,
  configFile,
  control,
  fileInDeb,
  misses,
  mplayer,
  scratch,
  step,
  writeFiles,
} from '../support/harness.js';
import { longTest } from '../support/long.js';
import { smallStore } from '../support/small-store.js';

const { cache } = await smallStore();
const workspaces = () => fs.readdirSync(join(cache, 'mplayer/workspaces'));

/** The package also tells what the build saw of its compiler. */
const FILES = {
  'debian/control': control('choir'),
  Makefile: `CFLAGS += -Ifirst -Isecond
choir: main.o alto.o bass.o ; $(CC) -o $@ $^
install:
\tinstall -D choir $(DESTDIR)/usr/bin/choir
\t{ command -v cc ccache; readlink -f /usr/bin/cc; cc --version; env | sort; } > $(DESTDIR)/usr/seen
`,
  'main.c': 'int alto(void), bass(void);\nint main(void) { return alto() + bass(); }\n',
  'alto.c': '#include <note.h>\nint alto(void) { return NOTE; }\n',
  'bass.c': 'int bass(void) { int low = 2; return low; }\n',
  'second/note.h': '#define NOTE 1\n',
};
const folder = writeFiles(FILES);
const cached = (project, ...args) => build(project, { cache, args: ['--debug-packages', '--compiler-cache', ...args] });

/** Builds with the cache and without, compares, and returns how many objects the cache had. */
async function afterEdit(files) {
  writeFiles(files, folder);
  const plain = await build(folder, { cache, args: ['--debug-packages'] });
  const built = await cached(folder);
  assert.ok(misses(built).includes('build'));
  assert.deepEqual(bytesOf(built), bytesOf(plain));
  return reusedBy(built);
}

test('an edit compiles one file again, and the packages are those of a build without the cache', async () => {
  assert.equal(await afterEdit({}), '0 of 3');
  assert.equal(await afterEdit({ 'bass.c': FILES['bass.c'].replace('2', '3') }), '2 of 3');
  assert.deepEqual(misses(await cached(folder)), []);
});

test('a new header that hides an old one is seen, and so are spaces that only move a column', async () => {
  const edits = { 'first/note.h': '#define NOTE 5\n', 'bass.c': FILES['bass.c'].replace('int low', 'int    low') };
  assert.equal(await afterEdit(edits), '1 of 3');
});

longTest('so is a header that the build itself starts to write', async () => {
  fs.rmSync(join(folder, 'first/note.h'));
  assert.equal(await afterEdit({}), '3 of 3');
  const Makefile = `${FILES.Makefile}$(shell echo '\\043define NOTE 7' > first/note.h)\n`;
  assert.equal(await afterEdit({ Makefile }), '2 of 3');
});

test('an edit to what the assembler includes reaches the program', async () => {
  const own = writeFiles({
    ...FILES,
    Makefile: `${FILES.Makefile}choir: plain.o inline.o\nplain.o: plain.s ; $(CC) -c $<\n`,
    'plain.s': '.include "value"\n.section .note.GNU-stack,"",@progbits\n',
    'inline.c': '__asm__(".pushsection .data; .INCLUDE " "\\"value\\"; .popsection");\n',
    value: '.ascii "the first"\n',
  });
  await cached(own);
  const { packages } = await cached(writeFiles({ value: '.ascii "the other"\n' }, own));
  const program = await fileInDeb(
    packages.find((path) => !path.includes('dbgsym')),
    'usr/bin/choir',
  );
  assert.deepEqual(program.match(/the (first|other)/g), ['the other', 'the other']);
});

test('another checkout shares the cache, which the configuration can ask for', async () => {
  const branch = writeFiles({ ...FILES, README: '' });
  const built = await build(branch, { cache, args: ['--debug-packages'], config: configFile('compiler_cache: yes') });
  assert.equal(reusedBy(built), '3 of 3');
  assert.equal(workspaces().length, 1);

  const plain = await build(branch, { cache, args: ['--debug-packages'] });
  assert.equal(step(plain, 'build').reason, 'compiler cache on → unset');
});

test('gc keeps the cache while a last build has used it, and a size limit takes it', async () => {
  await mplayer(['gc'], { cache });
  assert.equal(reusedBy(await cached(writeFiles({ README: 'more' }, folder), '--offline')), '3 of 3');
  await mplayer(['gc', '--max-size', '1M'], { cache });
  assert.deepEqual(workspaces(), []);
});

longTest('where there is no ccache to be had, the build says so and goes on', async () => {
  const own = (await smallStore()).cache;
  const built = await build(writeFiles(FILES, scratch()), { cache: own, args: ['--compiler-cache', '--offline'] });
  assert.match(built.stderr, /building without the compiler cache: .*--offline.*ccache/);
  assert.equal(built.status, 'built');
});
