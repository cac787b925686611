// Projects without a packaging file, on Debian. three-formats.test.js has the other formats, and long/lint.test.js the linters.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { checkout, inCheckout } from '../support/git.js';
import { BOOKWORM, build, control, fileInDeb, misses, mplayer, packageNames } from '../support/harness.js';
import { run, unpackDeb, writeFiles } from '../support/harness.js';
import { TALLY, unpackaged } from '../support/unpackaged.js';

const debOf = (target, name) => target.packages.find((path) => path.includes(`/${name}_`));
const field = (deb, name) => run('dpkg-deb', ['--field', deb, name]);

/** The files of a package, but for the two that every package has. */
async function filesIn(deb) {
  const lines = (await run('dpkg-deb', ['--contents', deb])).split('\n').filter((line) => !line.startsWith('d'));
  const paths = lines.map((line) => line.replace(/^.*? \./, '')).sort();
  const others = paths.filter((path) => !/\/(copyright|changelog\.Debian\.gz)$/.test(path));
  assert.equal(paths.length - others.length, 2);
  return others;
}

const main = (body, top = '') => `#include <stdio.h>\n${top}\nint main(void) { ${body}; return 0; }\n`;

test('a checkout becomes a program, a library and its development files, which say what they need', async () => {
  const folder = checkout({ '.gitignore': '*.bak\n' }, {}, unpackaged('tally', TALLY));
  inCheckout(folder, 'git tag v1.0-rc1');
  const first = await build(folder, {
    args: ['--test-command', 'tally && test -L /etc/systemd/system/*.wants/tally.service'],
  });
  assert.deepEqual(
    packageNames(first),
    ['libtally-dev', 'libtally2', 'tally'].map((name) => `${name}_1.0~rc1-1_amd64.deb`),
  );
  assert.match(
    first.stderr,
    /version +1\.0-rc1 +\(from the git tag v1\.0-rc1\)\n.*summary +count the bytes of a file +\(from tally\.1\)/,
  );
  assert.match(first.stderr, /found zlib1g-dev for library\(z\), which Makefile needs/);
  const [development, library, program] = ['libtally-dev', 'libtally2', 'tally'].map((name) => debOf(first, name));
  const lib = '/usr/lib/x86_64-linux-gnu/libtally.so';
  assert.deepEqual(await Promise.all([development, library, program].map(filesIn)), [
    ['/usr/include/tally.h', `${lib} -> libtally.so.2`],
    [`${lib}.2 -> libtally.so.2.0`, `${lib}.2.0`],
    [
      '/usr/bin/tally',
      '/usr/lib/systemd/system/tally.service',
      '/usr/share/doc/tally/README.md',
      '/usr/share/man/man1/count.1.gz -> tally.1.gz',
      '/usr/share/man/man1/tally.1.gz',
    ],
  ]);
  assert.equal(await field(development, 'Depends'), 'libtally2 (= 1.0~rc1-1)');
  assert.match(await field(library, 'Depends'), /^libc6 .*, zlib1g /);
  assert.match(await field(program, 'Depends'), /^libc6 .*, libtally2 \(= 1\.0~rc1-1\)$/);
  assert.match(await run('dpkg-deb', ['--info', program, 'postinst']), /^enable_units tally\.service$/m);
  assert.match(
    await fileInDeb(library, 'usr/share/doc/libtally2/copyright'),
    /^ 2021 The Tally Authors\nLicense: MIT$/m,
  );
  assert.ok(!(await fileInDeb(program, 'usr/bin/tally')).includes('.symtab'));

  writeFiles({ 'main.c.bak': 'ignored' }, folder);
  const second = await build(folder);
  assert.deepEqual([second.status, /infer|found/.test(second.stderr)], ['cached', false]);

  inCheckout(folder, 'commit');
  const later = await build(folder);
  assert.deepEqual(misses(later), ['package']);
  const version = await field(later.packages[0], 'Version');
  for (const pair of [
    ['1.0~rc1-1', version],
    [version, '1.0~rc2-1'],
  ])
    await run('dpkg', ['--compare-versions', pair[0], 'lt', pair[1]]);
});

test('a failed attempt names what is missing, which is then kept, locked, and forgotten when the source drops it', async () => {
  const source = (text) => main(`puts("${text}")`, '#if 1\n#include <zlib.h>\n#endif');
  const folder = unpackaged('late-1.0', { Makefile: 'late: late.c\n', 'late.c': source('a') });
  const first = await build(folder);
  const found = [{ need: 'header(zlib.h)', package: 'zlib1g-dev', learned: 'named' }];
  assert.deepEqual([first.attempts, first.found, await filesIn(first.packages[0])], [2, found, ['/usr/bin/late']]);
  assert.match(first.stderr, /has no install target, so the package gets what it built: late\n/);

  const edited = await build(writeFiles({ 'late.c': source('b') }, folder));
  assert.deepEqual([edited.attempts, /found|index of files/.test(edited.stderr)], [undefined, false]);

  const optional = main('', '#if __has_include(<zlib.h>)\n#include <zlib.h>\n#endif');
  assert.equal((await build(writeFiles({ 'late.c': optional }, folder))).found, undefined, "another branch's finding");
  const back = await build(writeFiles({ 'late.c': source('b') }, folder));
  assert.deepEqual([back.status, back.found], ['cached', found]);

  await mplayer(['lock', folder, BOOKWORM]);
  const lock = fs.readFileSync(join(folder, 'mplayer.lock'), 'utf8');
  assert.deepEqual(Object.values(JSON.parse(lock).targets)[0].found, found);
  const clone = unpackaged('late-1.0', { Makefile: 'late: late.c\n', 'late.c': source('c'), 'mplayer.lock': lock });
  assert.equal((await build(clone, { args: ['--locked', '--offline'] })).attempts, undefined);

  fs.rmSync(join(folder, 'mplayer.lock'));
  assert.equal((await build(writeFiles({ 'late.c': main('') }, folder))).found, undefined);
});

test('a project with a control file gets nothing undeclared, and its error names the package and the file', async () => {
  const files = { Makefile: 'own: own.c\n', 'own.c': main('', '#include <zlib.h>'), 'debian/control': control('own') };
  const { error } = await build(unpackaged('own', files), { status: 1 });
  assert.match(error.hint, /^The header zlib\.h is missing\. Add zlib1g-dev to Build-Depends in debian\/control/);
});

test('a makefile that ignores DESTDIR and spells /usr/local out still installs below /usr', async () => {
  const Makefile =
    'old: old.c\n\t$(CC) -DDATA=\\"/usr/local/share/old\\" -o $@ $<\ninstall:\n\tsudo cp old /usr/local/bin\n\tinstall -D old.c /usr/local/share/old/data\n';
  const [deb] = (await build(unpackaged('old', { Makefile, 'old.c': main('puts(DATA)') }))).packages;
  assert.deepEqual(await filesIn(deb), ['/usr/bin/old', '/usr/share/old/data']);
  assert.ok((await fileInDeb(deb, 'usr/bin/old')).includes('\0/usr/share/old\0'));
});

test('scripts keep the files that they use beside them, and depend on their interpreters', async () => {
  const folder = unpackaged('kit-2.0', {
    'bin/kit': '#!/usr/bin/env bash\n. "$(dirname "$0")/../lib/words.sh"\nsay\n',
    'bin/count': '#!/usr/bin/env perl\nuse File::Temp;\n',
    'lib/words.sh': 'say() { echo said; }\n',
    'notes/todo.txt': 'no part of the package',
  });
  const target = await build(folder, { args: ['--test-command', '[ "$(kit)" = said ] && count'] });
  assert.deepEqual([packageNames(target), await field(target.packages[0], 'Depends')], [['kit_2.0-1_all.deb'], 'perl']);
  const shared = ['bin/count', 'bin/kit', 'lib/words.sh'].map((path) => `/usr/share/kit/${path}`);
  assert.deepEqual(await filesIn(target.packages[0]), ['/usr/bin/count', '/usr/bin/kit', ...shared]);
});

test('code that only an older compiler takes is built, unless it may then be compiled wrongly', async () => {
  const files = { Makefile: 'twice: twice.c b.c\n', 'twice.c': main('', 'int shared;'), 'b.c': 'int shared;\n' };
  assert.match((await build(unpackaged('twice', files))).stderr, /built with -fcommon and the C of 2017, because/);

  const folder = unpackaged('cut', { Makefile: 'CFLAGS += -Werror\ncut: cut.c\n', 'cut.c': main('puts(getenv("A"))') });
  assert.match((await build(folder, { status: 1 })).error.hint, /--lenient tries again with -fpermissive/);
  assert.match((await build(folder, { args: ['--lenient'] })).stderr, /built with -w -fcommon -fpermissive/);
});

test('what a failed recipe began is never packaged, and a makefile that needs one job starts afresh', async () => {
  const env = { DEB_BUILD_OPTIONS: 'parallel=2' };
  const install = 'install:\n\tinstall -D table $(DESTDIR)/usr/share/rows/table\n';
  const half = unpackaged('rows', { Makefile: `.PRECIOUS: table\ntable:\n\techo 1 > $@; false\n${install}` });
  assert.match((await build(half, { status: 1, env })).stderr, /make: \*\*\* .*table\] Error 1/);

  const Makefile = `all: first last\nfirst:\n\tsleep 0.3; touch $@\nlast:\n\techo row >> table; test -e first\n${install}`;
  const racy = await build(unpackaged('rows', { Makefile }), { env });
  assert.match(racy.stderr, /built with one job/);
  assert.equal(await fileInDeb(racy.packages[0], 'usr/share/rows/table'), 'row\n');
});

test('the script of mplayer.toml can ask git, and stops at a failure in a pipeline or a substitution', async () => {
  const toml = (line) => `name = "asks"\n[build]\nscript = """\nmkdir -p $DESTDIR/opt\n${line} > $DESTDIR/opt/a\n"""\n`;
  const folder = checkout({ 'mplayer.toml': toml('git describe --tags'), README: `${Math.random()}` });
  inCheckout(folder, 'git tag v1.0');
  assert.equal(await fileInDeb((await build(folder)).packages[0], 'opt/a'), 'v1.0\n');
  for (const line of ['cat absent | gzip', 'a=$(cat absent; echo); echo'])
    await build(writeFiles({ 'mplayer.toml': toml(line) }, folder), { status: 1 });
});

test('a make that fails gives no package, although it could install, with one job or with more', async () => {
  const Makefile = 'all:\n\tfalse\ninstall:\n\tinstall -D Makefile $(DESTDIR)/usr/share/half/done\n';
  const configure = `#!/bin/sh\ncp rules Makefile\n`;
  for (const [files, jobs] of [
    [{ Makefile }, 1],
    [{ Makefile }, 2],
    [{ configure, rules: Makefile }, 1],
  ]) {
    const folder = unpackaged('half', files);
    if (files.configure) fs.chmodSync(join(folder, 'configure'), 0o755);
    const failed = await build(folder, { status: 1, env: { DEB_BUILD_OPTIONS: `parallel=${jobs}` } });
    assert.match(failed.stderr, /make: \*\*\* .*all\] Error 1/);
    assert.doesNotMatch(failed.stderr, /install -D Makefile/);
  }
});

test('an empty submodule is named as the cause of a failure', async () => {
  const folder = unpackaged('outer', {
    '.gitmodules': '[submodule "a"]\n\tpath = inner\n',
    Makefile: 'outer: inner/a.c\n',
  });
  assert.match(
    (await build(folder, { status: 1 })).error.hint,
    /submodule inner is empty\. `git submodule update --init/,
  );
});

test('mplayer.toml overrides and adds, its text stays text, and stripping spares a payload', async () => {
  const summary = "it's 100% `id` $(id) \\o/";
  const toml = `name = "given"\nversion = "3.1"\nsummary = '''${summary}'''
build-depends = ["header(zlib.h)"]
[build]
script = """
cc $CFLAGS -o /tmp/plain a.c -lz
install -D /tmp/plain "$DESTDIR$BINDIR/plain"
{ cat /tmp/plain; echo payload; } | install /dev/stdin "$DESTDIR$BINDIR/packed"
"""
[files]
"*.conf" = "/etc/given/"
[services.given]
command = "/usr/bin/plain $HOME 5%"
user = "given"
[users.given]
home = "/var/lib/given"
[debian]
depends = ["sed >= 4"]
[fedora]
depends = ["elsewhere"]
`;
  const folder = unpackaged('any', { 'a.c': main('', `// ${Math.random()}`), 'a b.conf': 'a\n', 'mplayer.toml': toml });
  const target = await build(folder, { args: ['--debug-packages'] });
  assert.deepEqual(packageNames(target), ['given-dbgsym_3.1-1_amd64.deb', 'given_3.1-1_amd64.deb']);
  const deb = debOf(target, 'given');
  assert.equal((await field(deb, 'Description')).split('\n')[0], summary);
  assert.match(await field(deb, 'Depends'), /systemd-sysusers, sed \(>= 4\)$/);
  assert.equal(await run('dpkg-deb', ['--info', deb, 'conffiles']), '/etc/given/a b.conf');
  const tree = await unpackDeb(deb);
  const read = (path) => fs.readFileSync(join(tree, path), 'latin1');
  assert.match(read('usr/lib/systemd/system/given.service'), /^ExecStart=\/usr\/bin\/plain \$\$HOME 5%%\nUser=given$/m);
  assert.equal(
    read('usr/lib/sysusers.d/given.conf') + read('usr/lib/tmpfiles.d/given.conf'),
    'u given - "given" /var/lib/given\nd /var/lib/given 0750 given given\n',
  );
  assert.deepEqual(
    [read('usr/bin/plain').includes('.debug_info'), read('usr/bin/packed').endsWith('payload\n')],
    [false, true],
  );
  assert.match(target.stderr, /not stripped, because .*: \/usr\/bin\/packed$/m);
  assert.match(await run('dpkg-deb', ['--contents', debOf(target, 'given-dbgsym')]), /\/\.build-id\/\w\w\/\w+\.debug/);

  const whole = await build(writeFiles({ 'mplayer.toml': `nostrip = true\n${toml}` }, folder));
  assert.ok((await fileInDeb(whole.packages[0], 'usr/bin/plain')).includes('.symtab'));
  const reworded = await build(
    writeFiles({ 'mplayer.toml': `nostrip = true\n${toml.replace('100%', 'all')}` }, folder),
  );
  assert.deepEqual(misses(reworded), ['package']);
  writeFiles({ 'mplayer.toml': toml.replace('zlib.h', 'no-such.h') }, folder);
  assert.match(
    (await build(folder, { status: 1 })).error.message,
    /mplayer\.toml:4: no package of .* has header\(no-such\.h\)/,
  );
});
