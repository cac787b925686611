import assert from 'node:assert/strict';
import fs from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { test } from 'node:test';
import {
  BOOKWORM,
  SHARED_CACHE,
  afterMounting,
  build,
  configFile,
  control,
  fileInDeb,
  mplayer,
  run,
  scratch,
  scriptProject,
  start,
  writeFiles,
} from '../support/harness.js';

const ODD = `-o 'a' "b" $(c) \`d\` e:f,g%h#i\\j;k=語`;

const windows = (text) => `\uFEFF${text.replaceAll('\n', ' \r\n')}`;

test('odd characters work in the project, output, cache, working and mount paths', async () => {
  await build(scriptProject('warm-up', 'touch "$out/file"'));
  const parent = scratch('odd');
  const [project, output, cache, working, mount] = ['p', 'o', 'c', 'w', 'm'].map((letter) => ODD + letter);
  fs.mkdirSync(join(parent, cache));
  const prefix = afterMounting('mount --bind "$1" "$2"', SHARED_CACHE, join(parent, cache));
  const files = { [`${ODD}\n/${ODD}`]: 'kept' };
  const fields = { 'Build-Depends': 'ed', Description: ODD };
  fs.renameSync(scriptProject('odd', 'cat ./-*/* > "$out/file"', fields, files), join(parent, project));
  writeFiles({ [`${mount}/file`]: 'bound' }, parent);
  const config = configFile(`working_path: ${parent}/${working}\nmount: ${parent}/${mount}--/mnt/${ODD}`);
  const options = { cache, config, cwd: parent, prefix };

  const { json } = await mplayer(['build', '--noclean', '-o', output, '--', project, BOOKWORM], options);
  const [deb] = json.targets[0].packages;
  assert.equal(deb, join(parent, output, 'odd-bookworm_1.0-debian1_amd64.deb'));
  assert.equal(await fileInDeb(deb, 'usr/share/odd/file'), 'kept');
  assert.equal(await run('dpkg-deb', ['--field', deb, 'Description']), ODD);
  const shell = await start(['shell', '--project', project, BOOKWORM, '--', 'cat', `/mnt/${ODD}/file`], options);
  assert.equal(shell.stdout, 'bound', shell.stderr);
});

test('a project that was saved on Windows gives the same package', async () => {
  const text = control('saved', { Maintainer: 'José <jose@example.org>' });
  const postinst = '#!/bin/sh\nexit 0\n';
  const files = { 'debian/control': text, 'debian/postinst': postinst, '.mplayerignore': 'junk\n', junk: '' };
  const folder = scriptProject('saved', 'ls > "$out/list"', {}, files);
  const clean = await build(folder);
  const crlf = postinst.replaceAll('\n', '\r\n');
  writeFiles({ 'debian/control': windows(text), 'debian/postinst': crlf, '.mplayerignore': windows('junk\n') }, folder);
  const saved = await build(folder);
  assert.deepEqual(fs.readFileSync(saved.packages[0]), fs.readFileSync(clean.packages[0]));
  assert.equal(await fileInDeb(saved.packages[0], 'usr/share/saved/list'), 'debian\nmultipackager.sh\n');
});

test("dpkg's tools build a source tree that they would refuse as it was saved", async () => {
  const rules = `#!/usr/bin/make -f
clean build build-arch build-indep:
binary binary-arch binary-indep:
\tmkdir -p debian/tmp/DEBIAN
\tdpkg-gencontrol
\tdpkg-deb --root-owner-group --build debian/tmp ..
`;
  const text = `source: loose\n\nmaintainer:\tJosé <jose@example.org>\nRules-Requires-Root: no\nBuild-Depends: make, # why\n
Package : loose\nArchitecture: all\n\nDescription: short\n one\n\n two`;
  const changelog =
    '\nloose (1.0) unstable ;urgency=low\n\n\t* One.\n\n-- José <jose@example.org> 5 Jan 2026 12:00 UTC';
  const folder = writeFiles({
    'debian/control': windows(text),
    'debian/changelog': changelog,
    'debian/rules': `\uFEFF${rules.replaceAll('\n', '\r\n')}`,
    'debian/source/format': '3.0 (native)\r\n',
  });
  const deb = (await build(folder)).packages.find((path) => path.endsWith('/loose_1.0_all.deb'));
  assert.equal(
    await run('dpkg-deb', ['--field', deb, 'Maintainer', 'Description']),
    'Maintainer: José <jose@example.org>\nDescription: short\n one\n .\n two',
  );
});

test('sockets and fifos are left out, and links stay links that reach nothing of the host', async (t) => {
  const secret = join(writeFiles({ secret: 'of the host' }), 'secret');
  const script = 'for name in *; do echo "$name $(readlink "$name")$([ -e "$name" ] || echo !)"; done > "$out/list"';
  const folder = scriptProject('special', script);
  fs.symlinkSync(secret, join(folder, 'outside'));
  fs.symlinkSync('nowhere', join(folder, 'dangling'));
  fs.symlinkSync('loop', join(folder, 'loop'));
  await run('mkfifo', [join(folder, 'fifo')]);
  const server = createServer().listen(join(folder, 'socket'));
  t.after(() => server.close());
  const { packages, stderr } = await build(folder);
  assert.equal(
    await fileInDeb(packages[0], 'usr/share/special/list'),
    `dangling nowhere!\ndebian \nloop loop!\nmultipackager.sh \noutside ${secret}!\n`,
  );
  assert.match(stderr, /warning: .*fifo, socket/);

  fs.symlinkSync(secret, join(folder, 'debian/postinst'));
  assert.match((await build(folder, { status: 1 })).error.message, /postinst: this is a link out of the project/);
});

test('a build that prints a gigabyte leaves a bounded log, in bounded memory', async () => {
  const folder = scriptProject('loud', 'echo first; head -c 1G /dev/zero; echo; echo last; exit 3');
  const report = join(scratch(), 'peak');
  const peak = `process.on('exit', () => fs.writeFileSync(${JSON.stringify(report)}, String(process.resourceUsage().maxRSS)))`;
  const hook = join(writeFiles({ 'peak.cjs': `const fs = require('fs'); ${peak}` }), 'peak.cjs');
  const { error, stderr } = await build(folder, { status: 1, env: { NODE_OPTIONS: `--require ${hook}` } });
  const log = fs.readFileSync(error.log, 'latin1');
  assert.ok(/^(mplayer: .*\n)*first\n/.test(log) && log.endsWith('last\n') && log.length < 17 << 20);
  assert.ok(stderr.length < 10_000);
  assert.ok(Number(fs.readFileSync(report)) < 500 << 10, `${fs.readFileSync(report)} KiB`);
});

test('a build that hangs ends at --timeout', async () => {
  const folder = scriptProject('hangs', 'trap "" TERM; sleep 3600 & wait');
  const { error } = await build(folder, { status: 1, args: ['--timeout', '1s'] });
  assert.deepEqual([error.code, error.message], ['timeout', 'The step was stopped after 1 s']);
});

test('an expected failure gives its status, one JSON document and no stack trace', async () => {
  const folder = scriptProject('fine', 'touch "$out/file"');
  const file = join(folder, 'multipackager.sh');
  const looping = scratch();
  fs.symlinkSync('debian', join(looping, 'debian'));
  const failures = [
    [2, 'usage', ['biuld', folder]],
    [2, 'bad-triplet', ['build', folder, 'debain/bookworm/amd64']],
    [2, 'bad-value', ['build', folder, '--timeout', 'soon']],
    [2, 'no-project', ['build', file]],
    [2, 'bad-config', ['build', folder], { config: configFile('distro: debian') }],
    [2, 'bad-output', ['build', folder, BOOKWORM, '-o', join(file, 'out')]],
    [1, 'system', ['build', folder, BOOKWORM, '-o', '/proc/sys/out']],
    [1, 'system', ['build', looping, BOOKWORM]],
    [1, 'no-build-rule', ['build', scratch(), BOOKWORM]],
    [1, 'bad-input', ['build', writeFiles({ 'debian/control': Buffer.alloc(9 << 20, 'a') }), BOOKWORM]],
  ];
  for (const [status, code, args, options] of failures) {
    const { json, stderr } = await mplayer(args, { status, ...options });
    const error = json.error ?? json.targets[0].error;
    assert.equal(error.code, code, args.join(' '));
    assert.ok(error.hint && stderr.includes(error.message) && !/^\s+at /m.test(stderr), stderr);
  }
});

test('a reader that leaves is no failure, and a full disk under standard output is one', async () => {
  const left = start(['build', scriptProject('unread', 'touch "$out/file"'), BOOKWORM]);
  left.stdout.destroy();
  left.stderr.destroy();
  assert.equal((await left).exitCode, 0);
  const { exitCode, stderr } = await start(['--version'], { prefix: ['sh', '-c', 'exec "$@" > /dev/full', 'sh'] });
  assert.equal(exitCode, 1);
  assert.match(stderr, /^error: Cannot print the result: ENOSPC.*\n hint: .*$/);
});
