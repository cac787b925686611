import assert from 'node:assert/strict';
import { test } from 'node:test';
import { featuresOff, lacksIn } from '../../../../../src/stages/dependencies/lacks.ts';
import { SIGNS } from '../../../../support/failure-logs.js';

const lacks = (text) => lacksIn(Buffer.from(text), SIGNS);

test('every header that a parallel build missed is named', () => {
  const missed = (name) => `a.c:1:10: fatal error: ${name}: No such file or directory\n    1 | #include <${name}>\n`;
  assert.deepEqual(lacks(missed('zlib.h') + missed('png.h')).named, ['header(zlib.h)', 'header(png.h)']);
});

test("every module that meson's Python lacks is named", () => {
  assert.deepEqual(lacks('meson.build:9:4: ERROR: python3 is missing modules: dbus, gi').named, [
    'python(dbus)',
    'python(gi)',
  ]);
});

test('an error that names no file leads to guesses, the likeliest first', () => {
  const logs = {
    './fix: line 1: ed: command not found\na.h:1:1: error: stray @': 'command(ed)',
    "Need to install 'column' first\nmake: *** [Makefile:41: check] Error 1": 'command(column)',
    'checking for libevent_core >= 2... no\nchecking for sys/a.h... yes\nchecking for kqueue... no\nconfigure: error: libevent not found':
      'pkgconfig(libevent_core)',
    [`checking for tgoto in -ltinfo... no\n${'checking for a... yes\n'.repeat(30)}checking for terminal libraries... Cannot find them`]:
      'library(tinfo)',
    '-- Could NOT find Curses (missing: A)\nCMake Error: The following variables are set to NOTFOUND.\nCURSES_LIBRARY (ADVANCED)\n    linked by target "a"':
      'cmake(Curses)',
    'Run-time dependency libsystemd found: NO\nRun-time dependency basu found: NO\nmeson.build:4:9: ERROR: Dependency "basu" not found':
      'pkgconfig(libsystemd)',
  };
  for (const [log, need] of Object.entries(logs))
    assert.ok(lacks(log).guesses.slice(0, 6).includes(need), `${need} in ${lacks(log).guesses}`);
  assert.deepEqual(lacks('a.c:1:2: error: expected a name').guesses, []);
});

test("the features that stayed off are named, and other systems' libraries are not", () => {
  const log =
    'checking for a in -lsocket... no\nchecking for b in -lcap... no\n-- Could NOT find Sphinx (missing: A)\nProgram xsltproc found: NO\n';
  assert.match(featuresOff(Buffer.from(log), SIGNS)[0], /went without: libcap, Sphinx, xsltproc\. /);
  assert.deepEqual(featuresOff(Buffer.from('checking for gcc... yes\n'), SIGNS), []);
});
