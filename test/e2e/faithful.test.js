// What a project installs or lists arrives, and each change is reported. unit/src/package has the passes one by one.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { checkout } from '../support/git.js';
import { build, control, fileInDeb, misses, packageNames, run, unpackDeb, writeFiles } from '../support/harness.js';
import { unpackaged } from '../support/unpackaged.js';

const Makefile = `all:
\techo ${Math.random()} > made.txt; echo object > made.o; echo changed > edited.txt
install:
\tinstall -D made.txt $(DESTDIR)/usr/etc/made.txt
\tinstall -d $(DESTDIR)/usr/lib/kept/plugins
`;

test('changes are reported, by a cached build too, and no edit to mplayer.toml runs the build again', async () => {
  const folder = unpackaged('kept-1.0', { Makefile, 'edited.txt': 'original\n', 'a.conf': 'a\n' });
  const moved = { pass: 'folders', action: 'move', path: '/usr/etc/made.txt', to: '/etc/made.txt' };
  const [first, cached] = [await build(folder), await build(folder, { args: ['-v'] })];
  assert.deepEqual(first.changes[0], { ...moved, reason: 'no package has files in /usr/etc' });
  assert.match(first.stderr, /\] folders: moved \/usr\/etc\/made\.txt$/m);
  assert.deepEqual([cached.status, cached.changes], ['cached', first.changes]);
  assert.match(cached.stderr, /\] folders: moved \/usr\/etc\/made\.txt to \/etc\/made\.txt: no package/);

  const toml = 'name = "other"\nskip-passes = ["folders"]\n[files]\n"*.txt" = "/opt/"\n"a.conf" = "/etc/"\n';
  const listed = await build(writeFiles({ 'mplayer.toml': toml }, folder));
  assert.deepEqual([misses(listed), /building again/.test(listed.stderr)], [['files', 'package'], false]);
  const tree = await unpackDeb(listed.packages[0]);
  const read = (path) => fs.readFileSync(join(tree, path), 'utf8');
  assert.deepEqual(['opt/made.txt', 'opt/edited.txt', 'etc/a.conf'].map(read), [
    read('usr/etc/made.txt'),
    'changed\n',
    'a\n',
  ]);
  assert.deepEqual(fs.readdirSync(join(tree, 'usr/lib/kept/plugins')), []);

  const object = await build(writeFiles({ 'mplayer.toml': `${toml}"made.o" = "/opt/"\n` }, folder));
  assert.match(
    object.stderr,
    /building again, because what is listed may be among files that the last build did not keep/,
  );
  assert.equal(await fileInDeb(object.packages[0], 'opt/made.o'), 'object\n');
});

test('mplayer.toml applies beside a control file, whose own fields stay', async () => {
  const script = `#!/bin/sh\n# ${Math.random()}\n`;
  const folder = writeFiles({ 'debian/control': control('beside'), 'bin/beside': script, 'a.conf': '' });
  await build(folder);
  const toml = `name = "other"\nhomepage = "https://example.org"\ndepends = ["sed", "command(perl)"]
[files]\n"a.conf" = "/etc/"\n[services.beside]\ncommand = "/usr/bin/beside"\n`;
  const target = await build(writeFiles({ 'mplayer.toml': toml }, folder));
  const [deb] = target.packages;
  assert.deepEqual(
    [packageNames(target), misses(target)],
    [['beside-bookworm_1.0-debian1_amd64.deb'], ['files', 'package']],
  );
  assert.match(target.stderr, /control has its own name, which .*mplayer\.toml does not change/);
  assert.equal(
    await run('dpkg-deb', ['--show', '--showformat=${Depends}|${Homepage}', deb]),
    'sed, perl|https://example.org',
  );
  assert.equal(await run('dpkg-deb', ['--info', deb, 'conffiles']), '/etc/a.conf');
  assert.match(await run('dpkg-deb', ['--info', deb, 'postinst']), /^enable_units beside\.service$/m);
});

test('a listed file that git ignores is an error with its remedy, and so is a name that a .deb cannot hold', async () => {
  const toml = 'name = "ignores"\n[build]\nsystem = "none"\n[files]\n"dist/*" = "/opt/"\n';
  const folder = writeFiles({ 'dist/a\nb': '' }, checkout({ 'mplayer.toml': toml, '.gitignore': 'dist/\n' }));
  assert.match((await build(folder, { status: 1 })).error.hint, /write !\/dist in \.mplayerignore/);
  writeFiles({ '.mplayerignore': '!/dist\n' }, folder);
  assert.match((await build(folder, { status: 1 })).error.message, /cannot hold "\/opt\/a\\nb"/);
});

test('a source package that builds other contents is refused', async () => {
  const script = 'mkdir $DESTDIR/opt; id -u > $DESTDIR/opt/builder; echo same > $DESTDIR/opt/same';
  const folder = writeFiles({ 'mplayer.toml': `name = "differs"\n[build]\nscript = '${script}'\n` });
  const { error } = await build(folder, { args: ['--source'], status: 1 });
  assert.match(error.message, /builds other files than the folder does: \/opt\/builder$/);
});

test('a cached build loads no pass and no renderer', async () => {
  const folder = unpackaged('light-1.0', { Makefile });
  const probe = `const vm = require('vm');
    vm.Script = class extends vm.Script {
      constructor(text, options) { super(text, options); require('fs').appendFileSync(__dirname + '/loaded', text); }
    };`;
  const probed = writeFiles({ 'probe.cjs': probe });
  await build(folder);
  await build(folder, { env: { NODE_OPTIONS: `--require ${join(probed, 'probe.cjs')}` } });
  const files = fs.readFileSync(join(probed, 'loaded'), 'latin1').match(/(?<=^\/\/ )src\/\S+$/gm);
  assert.ok(files.includes('src/stages/pack/index.ts'));
  assert.deepEqual(
    files.filter((file) => /\/passes\/|\/render\.ts|\/packer\.ts/.test(file)),
    [],
  );
});
