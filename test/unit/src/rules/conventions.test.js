import assert from 'node:assert/strict';
import { test } from 'node:test';
import arch from '../../../../src/ecosystems/arch/format/conventions.sh';
import { RETRIES, WITHOUT_FLAGS } from '../../../../src/rules/flags.ts';
import { byConventions } from '../../../../src/rules/index.ts';
import makefiles from '../../../../src/rules/make/makefiles.sh';
import { inFolder } from '../../../support/shell.js';

const FLAGS = 'CFLAGS=-g -O2 -Wformat -Werror=format-security -flto=auto -fstack-protector-strong';
const CONVENTIONS = `LIBDIR=/usr/lib64\ndistribution_flags() { echo '${FLAGS}'; }`;

const run = (files, commands, conventions = CONVENTIONS, env = {}) =>
  inFolder(
    files,
    [`${byConventions(conventions)}\n${makefiles}`, `MAKEFILES_TEXT=$SCRATCH/text INSTALLED=$PWD\n${commands}`],
    env,
  );

const withMakefile = (files) => (typeof files === 'string' ? { Makefile: files } : files);

test("a makefile's folders", () => {
  for (const [files, expected] of [
    ['all:', ''],
    ['prefix = /usr/local', 'prefix=/usr'],
    ['prefix := $(HOME)\nsysconfdir ?= ${prefix}/etc # why', 'prefix=/usr sysconfdir=/etc'],
    ['prefix = /opt/a\nsysconfdir = $(prefix)/etc', ''],
    ['prefix = $(DESTDIR)/usr/local\netc = $(prefix)/etc', 'prefix=$(DESTDIR)/usr'],
    ['BIN = /usr/local/bin\nexport CONF := $(DESTDIR)$(PREFIX)/etc/$(N)', 'BIN=/usr/bin CONF=$(DESTDIR)/etc/$(N)'],
    ['ifdef BSD\nMANDIR = $(PREFIX)/man\nelse\nMANDIR = $(PREFIX)/share/man\nendif', 'MANDIR=/usr/share/man'],
    ['LIBDIR = $(PREFIX)/lib\nPRIVATE = $(PREFIX)/lib/a\nBINDIR = $(PREFIX)/bin', 'LIBDIR=/usr/lib64'],
    ['LIBDIR = $(PREFIX)/lib\ninstall:\n\tcp a $(DESTDIR)$(LIBDIR)/systemd/system', ''],
    ['LIBDIR = $(PREFIX)/lib\ninstall:\n\tmkdir -p $(DESTDIR)$(PREFIX)/lib', ''],
    ['BIN = /usr/local/bin\ninstall:\n\tmkdir -p $(DESTDIR)/usr/local/bin', ''],
    [{ Makefile: 'LIBDIR = $(PREFIX)/lib', 'a/Makefile': 'LIBDIR = ../lib' }, ''],
    [{ Makefile: 'include config', config: 'prefix = \\\n /usr/local' }, 'prefix=/usr'],
    [{ Makefile: 'all:', 'a b/rules.mk': 'localstatedir=/usr/local/var' }, 'localstatedir=/var'],
    ['prefix = /usr/local\ndeps:\n\tcd a && ./configure --prefix=$(CURDIR)/deps', ''],
    ['install:\n\tcp a $(DESTDIR)$(sysconfdir)', 'sysconfdir=/etc'],
    ['A = /usr/local/$(shell `false`)\nB = /usr/local/`false`', 'B=/usr/`false`'],
  ]) {
    const printed = run(withMakefile(files), 'read_makefiles; folders_for_makefiles; echo "${FOLDERS[*]}"');
    assert.equal(printed, `PREFIX=/usr ${expected}`.trim(), JSON.stringify(files));
  }
});

test("a makefile gets the distribution's flags, and keeps its own", () => {
  const [show, hardened] = ['\nall: a\na: ; @echo $(CFLAGS)', '-fstack-protector-strong'];
  for (const [files, expected] of [
    [show, `-O2 ${hardened}`],
    [`CFLAGS += -DA${show}`, `-O2 ${hardened} -DA`],
    [`CFLAGS ?= -O3 -Wall${show}`, `-O2 ${hardened}`],
    [`CFLAGS ?= -DA${show}`, `-DA -O2 ${hardened}`],
    [`ifndef CFLAGS\nCFLAGS = -DA\nendif${show}`, `-DA -O2 ${hardened}`],
    [`CFLAGS := -O0 -DA${show}`, `-O0 -DA ${hardened}`],
    [`CFLAGS = -fno-stack-protector${show}`, '-fno-stack-protector -O2'],
    [`CFLAGS = -ffreestanding${show}`, '-ffreestanding'],
    [{ Makefile: 'all: ; @$(MAKE) -sC a', 'a/Makefile': `CFLAGS ?= -DA${show}` }, `-DA -O2 ${hardened}`],
  ]) {
    const printed = run(withMakefile(files), 'export_flags > /dev/null; read_makefiles; flags_for_makefiles; make');
    assert.equal(printed, expected, JSON.stringify(files));
  }
});

test("a script's default for a variable is kept", () => {
  const given = '-O2 -fstack-protector-strong';
  for (const [text, expected] of [
    ['cc ${CFLAGS:--O3} ${CFLAGS-}', given],
    [': "${CFLAGS:=-DA -Ib}"', `${given} -DA -Ib`],
    ['[ -z "$CFLAGS" ] && CFLAGS="-DA"', `${given} -DA`],
    ['if test -z "$CFLAGS"; then\n  CFLAGS=-DA\nfi', `${given} -DA`],
    ['cc ${CFLAGS:--I$PWD}', "warning: a has its own default for CFLAGS, so it does not get the distribution's"],
  ])
    assert.equal(run({ a: text }, 'export_flags > /dev/null; keep_shell_defaults a; echo "${CFLAGS-}"'), expected);
});

test("Arch's flags come from makepkg's configuration", () => {
  const files = {
    conf: 'CFLAGS="-O2 -Wp,-D_FORTIFY_SOURCE=3 \\\n  -Wformat -Werror=format-security"\nLDFLAGS=a\n',
    'conf.d/more.conf': 'LDFLAGS="-Wl,-z,now\n -Wl,--as-needed"\n',
  };
  assert.equal(
    run(files, 'export_flags', arch, { MAKEPKG_CONF: './conf' }),
    'mplayer: CFLAGS=-O2 -Wp,-D_FORTIFY_SOURCE=3 -Wno-error=unused-result\nmplayer: LDFLAGS=-Wl,-z,now -Wl,--as-needed',
  );
  assert.equal(run(files, 'export_flags', arch, { MAKEPKG_CONF: './conf', ...WITHOUT_FLAGS.env }), '');
});

test("the linker's warnings stay warnings", () => {
  const flags = '-Wl,-z,now -specs=/a/redhat-hardened-ld';
  const fedora = `distribution_flags() { echo 'LDFLAGS=${flags} -specs=/a/redhat-hardened-ld-errors -Wl,--error-execstack'; }`;
  assert.equal(run({}, 'export_flags > /dev/null; echo "$LDFLAGS"', fedora), flags);
});

test('each failure calls for its own further try, and what is unsound only for one with a risk', () => {
  const calledBy = (log, failed = true) =>
    RETRIES.filter(({ isCalledFor }) => isCalledFor(log, failed))
      .map(({ env, risk }) => `${Object.keys(env)[0].slice(8)}${risk ? '!' : ''}`)
      .join(' ');
  const warning = "a.c:1:2: error: 'b' may be used uninitialized [-Werror=maybe-uninitialized]";
  assert.equal(calledBy(warning, false), 'WARNINGS_PASS');
  assert.equal(calledBy(warning), 'LENIENT! WARNINGS_PASS NO_FLAGS!');
  assert.equal(calledBy("a.c:1:2: error: implicit declaration of 'b' [-Wimplicit-function-declaration]"), 'LENIENT!');
  assert.equal(calledBy('a.c:1:2: error: makes pointer from integer [-Werror=int-conversion]'), 'LENIENT! NO_FLAGS!');
  assert.equal(calledBy("undefined reference to `__stack_chk_fail'"), 'NO_FLAGS!');
  assert.equal(calledBy("mplayer: LDFLAGS=-Wl,--as-needed\nundefined reference to `a'"), 'EVERY_LIBRARY NO_FLAGS!');
  assert.equal(calledBy('ld: error: a has a LOAD segment with RWX permissions'), 'NO_FLAGS!');
  assert.equal(calledBy('ld: error: a.o: is triggering the generation of an executable stack because'), 'NO_FLAGS!');
  assert.equal(calledBy("undefined reference to `probe'", false), '');
  assert.equal(calledBy("cc -Werror a.c\na.c:1:2: error: expected ';'"), '');
  assert.equal(calledBy('ld: cannot find -lz'), '');
});

test('flags that cannot be read end the build', () => {
  assert.throws(() => run({}, 'export_flags', 'distribution_flags() { false; echo CFLAGS=-O2; }'), { status: 1 });
});

test('the try with every library changes that one flag', () => {
  const conventions = 'distribution_flags() { echo LDFLAGS=-Wl,-z,now -Wl,-O1,--as-needed; }';
  const printed = run({}, 'export_flags', conventions, { MPLAYER_EVERY_LIBRARY: '1' });
  assert.equal(printed, 'mplayer: LDFLAGS=-Wl,-z,now -Wl,-O1,--no-as-needed');
});
