import assert from 'node:assert/strict';
import { test } from 'node:test';
import { outlineOf } from '../../../../../src/stages/dependencies/findings.ts';

const FILES = {
  Makefile: 'a: a.c\n',
  'a.c': '#include "b.h"\n#if \\\n  WITH\n#include <zlib.h>\n#endif\nint main(void) { return 1; }\n',
  'b.h': '#define WITH 1\n',
  'main.go': 'package main\nimport (\n\tz "example.org/z"\n)\nfunc main() { z.A(1) }\n',
  'README.md': 'One.\n',
};

function outlineAfter(path, from, to) {
  const files = path ? { ...FILES, [path]: (FILES[path] ?? '').replace(from, to) } : FILES;
  const text = (name) => files[name];
  return outlineOf({ paths: Object.keys(files).sort(), text, contentOf: text, isExecutable: () => false });
}

test("an edit to a function or to prose leaves a source's outline as it is", () => {
  for (const edit of [
    ['a.c', 'return 1', 'return 2'],
    ['main.go', 'A(1)', 'A(2)'],
    ['README.md', 'One', 'Two'],
  ])
    assert.equal(outlineAfter(...edit), outlineAfter(), String(edit));
});

test('an edit that may change what the build lacks gives another', () => {
  for (const edit of [
    ['b.h', '1', '0'],
    ['a.c', 'WITH', '!WITH'],
    ['a.c', '#include "b.h"', '/*\n#include "b.h"\n*/'],
    ['a.c', 'return 1', 'return system("bison")'],
    ['main.go', 'example.org/z', 'example.org/y'],
    ['Makefile', 'a.c', 'a.c -lz'],
    ['zlib.h', '', ''],
  ])
    assert.notEqual(outlineAfter(...edit), outlineAfter(), String(edit));
});
