// The logs that test/fixtures/failures/project makes, and what must be found in them.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { loadSigns } from '../../src/ecosystems/index.ts';
import { diagnose } from '../../src/failure/diagnose.ts';

export const SIGNS = await loadSigns();

/** The problem, its requirement or else its subject, and words of the line that reports it. */
export const CAUSES = {
  'autoconf-macro': ['missing-macro', 'm4(AC_PROG_INTLTOOL)', 'AC_PROG_INTLTOOL'],
  'bash-command': ['missing-command', 'command(scons)', 'scons: command not found'],
  'buried-error': ['compile-error', 'main.c:2', 'undeclared'],
  'clang-header': ['missing-header', 'header(openssl/ssl.h)', 'file not found'],
  'cmake-build': ['missing-header', 'header(yaml.h)', 'fatal error'],
  'cmake-config': ['missing-cmake-package', 'cmake(Qt6Widgets)', 'Qt6Widgets'],
  'cmake-library': ['missing-library', 'library(yaml)', 'names: yaml'],
  'cmake-module': ['missing-cmake-package', 'cmake(ZLIB)', 'Could NOT find ZLIB'],
  'cmake-other': ['configure-failed', '', 'Choose a backend'],
  'cmake-pkg-config': ['missing-pkgconfig', 'pkgconfig(gtk+-3.0)', 'gtk+-3.0'],
  'cmake-program': ['missing-command', 'command(gperf)', 'names: gperf'],
  'cmake-version': ['too-old', 'CMake', '99.1 or higher'],
  'configure-header': ['missing-header', 'header(zlib.h)', 'zlib.h... no'],
  'configure-library': ['missing-library', 'library(yaml)', '-lyaml... no'],
  'configure-macro': ['missing-macro', 'm4(IT_PROG_INTLTOOL)', 'syntax error'],
  'configure-other': ['configure-failed', '', 'Choose a backend'],
  'configure-pkg-config': ['missing-pkgconfig', 'pkgconfig(glib-2.0)', 'glib-2.0'],
  'configure-program': ['missing-command', 'command(gperf)', 'gperf... no'],
  'configure-version': ['too-old', 'libcrypt', '>= 99'],
  'dash-command': ['missing-command', 'command(flex)', 'flex: not found'],
  'disk-full': ['disk-full', '', 'No space left'],
  'dpkg-addon': ['missing-debhelper-addon', 'debhelper(gir)', 'addon gir'],
  'dpkg-clean': ['missing-file', 'a', 'cannot stat'],
  'dpkg-header': ['missing-header', 'header(zlib.h)', 'fatal error'],
  'dpkg-install': ['not-installed', 'usr/bin/demo', 'Cannot find'],
  'dpkg-script': ['install-script', 'demo', 'error processing'],
  'dpkg-tests': ['test-failed', '', 'FAIL: parse'],
  'env-command': ['missing-command', 'command(ruby)', 'ruby'],
  'gcc-header': ['missing-header', 'header(zlib.h)', 'fatal error'],
  'gcc-option': ['unknown-option', '-fno-such-thing', 'unrecognized'],
  'gcc-werror': ['warning-as-error', 'unused-variable', 'not used'],
  'git-repository': ['no-git', '', 'not a git repository'],
  'gold-library': ['missing-library', 'library(yaml)', '-lyaml'],
  'ignored-command': ['compile-error', 'main.c:1', 'undeclared'],
  killed: ['killed', '', 'Killed'],
  'ld-library': ['missing-library', 'library(yaml)', '-lyaml'],
  'ld-symbol': ['undefined-symbol', 'absent', 'undefined reference'],
  'lld-library': ['missing-library', 'library(yaml)', '-lyaml'],
  'make-clean': ['compile-error', 'main.c:1', 'undeclared'],
  'make-command': ['missing-command', 'command(bison)', 'bison'],
  'make-parallel': ['compile-error', 'main.c:1', 'undeclared'],
  'make-recipe': ['missing-file', 'manual.1', 'cannot stat'],
  'make-syntax': ['syntax-error', 'Makefile:2', 'missing separator'],
  'make-target': ['missing-target', 'install', 'No rule'],
  'make-unknown': ['other', '', 'a] Error 1'],
  'makepkg-checksum': ['wrong-checksum', 'main.c', 'FAILED'],
  'makepkg-header': ['missing-header', 'header(zlib.h)', 'fatal error'],
  'meson-dependency': ['missing-pkgconfig', 'pkgconfig(glib-2.0)', 'ERROR'],
  'meson-header': ['missing-header', 'header(zlib.h)', 'ERROR'],
  'meson-library': ['missing-library', 'library(yaml)', 'ERROR'],
  'meson-other': ['configure-failed', '', 'Choose a backend'],
  'meson-program': ['missing-command', 'command(scdoc)', 'ERROR'],
  'meson-version': ['too-old', 'libcrypt', 'Invalid version'],
  'network-cmake': ['no-network', '', 'Could not resolve host'],
  'network-curl': ['no-network', '', 'Could not resolve host'],
  'network-pip': ['no-network', '', 'Retrying'],
  'network-wget': ['no-network', '', 'unable to resolve'],
  'ninja-build': ['compile-error', '../main.c:1', 'undeclared'],
  'own-header': ['missing-quoted-header', 'header(config.h)', 'fatal error'],
  patch: ['patch-failed', '', 'Hunk #1 FAILED'],
  'perl-module': ['missing-perl-module', 'perl(XML::Parser)', "Can't locate"],
  'pip-build': ['missing-python-module', 'python(numpy)', 'No module named'],
  'pkg-config': ['missing-pkgconfig', 'pkgconfig(glib-2.0)', 'glib-2.0'],
  'pkg-config-absent': ['missing-command', 'command(sdl2-config)', 'sdl2-config'],
  'python-m': ['missing-python-module', 'python(sphinx)', 'No module named'],
  'python-module': ['missing-python-module', 'python(Cython)', 'No module named'],
  'python-other': ['missing-file', 'VERSION', 'FileNotFoundError'],
  'rpm-command': ['missing-command', 'command(scons)', 'scons: '],
  'rpm-missing': ['not-installed', '/usr/bin/demo', 'File not found'],
  'rpm-unpackaged': ['not-packaged', '', 'unpackaged'],
  'shared-library': ['missing-shared-library', 'soname(libgone.so)', 'cannot open'],
  'template-error': ['compile-error', /stl_function\.h:\d+$/, 'no match for'],
};

export function checkCause(folder, name) {
  const [kind, about, words] = CAUSES[name];
  const log = fs.readFileSync(join(folder, `${name}.log`));
  const { problem, line, excerpt } = diagnose(log, SIGNS) ?? assert.fail(`Nothing was found in:\n${log}`);
  assert.equal(problem.kind, kind, excerpt);
  assert[typeof about === 'string' ? 'equal' : 'match'](problem.requirement ?? problem.subject, about, excerpt);
  assert.ok(line.includes(words) && excerpt.includes(words), `${line}\n${excerpt}`);
}
