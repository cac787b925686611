// One small C program under each build system, and the edits that an incremental build of it must get right.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { build, run, unpackDeb, writeFiles } from './harness.js';

/** Each part prints its word when the program starts. */
const part = (word) => `#include <stdio.h>\n__attribute__((constructor)) static void say(void) { puts("${word}"); }\n`;

export const SOURCES = {
  'main.c': '#include <stdio.h>\n#include "word.h"\nint main(void) { puts(WORD); return 0; }\n',
  'word.h': '#define WORD "header"\n',
  'part.c': part('one'),
};

export const MAKE_PROJECT = {
  ...SOURCES,
  Makefile: `CFLAGS += -MMD
parts: $(patsubst %.c,%.o,$(wildcard *.c)) ; $(CC) -o $@ $^
install: parts ; install -D parts $(DESTDIR)/usr/bin/parts
clean: ; rm -f parts *.o *.d
-include *.d
`,
};

/** What the packaged program prints. The tests wrote it, so it may run on the host. */
export async function outputOf({ packages }) {
  const folder = await unpackDeb(packages.find((path) => /\/parts(-bookworm)?_.*\.deb$/.test(path)));
  return (await run(join(folder, 'usr/bin/parts'), [])).replaceAll('\n', ' ');
}

/** `wildcard` says that the build takes every .c file, so that files can also come and go. */
export async function checkIncremental(t, files, wildcard) {
  const folder = writeFiles(files);
  writeFiles({ 'new-to-the-store': folder }, folder);
  const after = async (title, edit, expected, compiled) => {
    await t.test(title, async () => {
      edit();
      const target = await build(folder, { args: ['--incremental', '--verbose'] });
      assert.equal(await outputOf(target), expected);
      const objects = ['main', 'part'].filter((name) =>
        new RegExp(`\\b${name}\\.(c\\.o|c$|c )`, 'm').test(compileLines(target)),
      );
      if (compiled) assert.deepEqual(objects, compiled);
    });
  };
  const write = (path, text) => () => writeFiles({ [path]: text }, folder);
  await after('a first build', () => {}, 'one header', ['main', 'part']);
  await after('an edit', write('part.c', part('two')), 'two header', ['part']);
  await after('a header', write('word.h', '#define WORD "other"\n'), 'two other', ['main']);
  await t.test('a compiler error', async () => {
    write('part.c', 'wrong')();
    assert.doesNotMatch((await build(folder, { args: ['--incremental'], status: 1 })).stderr, /afresh/);
  });
  await after('a reverted file', write('part.c', part('one')), 'one other', ['part']);
  if (!wildcard) return;
  await after('an added file', write('plus.c', part('one')), 'one one other');
  await after('a renamed file', () => fs.renameSync(join(folder, 'plus.c'), join(folder, 'more.c')), 'one one other');
  await after('a deleted file', () => fs.rmSync(join(folder, 'part.c')), 'one other');
}

/** The lines of a verbose build that report a compilation. */
function compileLines({ stderr }) {
  return stderr
    .split('\n')
    .filter((line) => / -c |Building C object|Compiling C object/.test(line))
    .join('\n');
}
