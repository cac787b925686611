// What a build knows of its release, the commands that follow it, and the shell that repeats it.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { checkout, inCheckout } from '../support/git.js';
import { BOOKWORM, build, fileInDeb, misses, run, start, unpackDeb, writeFiles } from '../support/harness.js';
import { longTest } from '../support/long.js';

const INSTALL = 'install:\n\tinstall -Dp probe $(DESTDIR)/usr/bin/probe\n';
const project = (files) => ({ probe: `#!/bin/sh\necho word # ${randomUUID()}\n`, ...files });
const textIn = async (built, path) => (await fileInDeb(built.packages[0], path)).toString().trim();
const timeOf = (folder) => Number(inCheckout(folder, 'git log -1 --format=%ct'));
/** Its time is another than the last one's, and not in the future. */
const commitAgain = (folder, more = '') => inCheckout(folder, `sleep 1; commit; ${more}`);

test('a commit dates the package, and compiles nothing that cannot see it', async () => {
  const makefile = `${INSTALL}\tln $(DESTDIR)/usr/bin/probe $(DESTDIR)/usr/bin/twin\n`;
  const folder = checkout(project({ Makefile: makefile, 'mplayer.toml': 'name = "probe"\n' }));
  await build(folder);
  commitAgain(folder, 'git tag v2.0');
  const built = await build(folder);
  assert.deepEqual(misses(built), ['package']);
  const root = await unpackDeb(built.packages[0]);
  const [probe, twin] = ['probe', 'twin'].map((name) => fs.statSync(join(root, 'usr/bin', name)));
  assert.deepEqual([probe.mtimeMs / 1000, probe.ino], [timeOf(folder), twin.ino]);
});

test('the commands of mplayer.toml know the release, run what is installed, and fail the build', async () => {
  const settings = (tests) => `name = "probe"
[build]
env = { WORD = "v\${version}" }
after = 'mkdir -p $DESTDIR/usr/share/probe; echo $(probe) $WORD $MPLAYER_VERSION $MPLAYER_COMMIT $SOURCE_DATE_EPOCH > $DESTDIR/usr/share/probe/told'
test = '''${tests}'''
`;
  const folder = checkout(project({ Makefile: INSTALL, 'mplayer.toml': settings('[ "$(probe)" = word ]') }));
  const commit = inCheckout(folder, 'git tag v1.4.0; git rev-parse HEAD');
  assert.equal(
    await textIn(await build(folder), 'usr/share/probe/told'),
    `word v1.4.0 1.4.0 ${commit} ${timeOf(folder)}`,
  );

  writeFiles({ 'mplayer.toml': settings('echo fine\nls missing') }, folder);
  assert.match((await build(folder, { status: 1 })).error.message, /^The tests failed .*cannot access 'missing'/);
  const asked = 'echo $PWD $DESTDIR $WORD $MPLAYER_VERSION $CFLAGS';
  const { stdout, stderr } = await start(['shell', '--project', folder, BOOKWORM, '--', 'sh', '-c', asked]);
  assert.match(stdout, /^\/project \/install_root v1\.4\.0 1\.4\.0 .*-O2/);
  assert.match(stderr, /make install PREFIX=\/usr DESTDIR=\/install_root\n[^]*in which this failed: ls missing/);
});

test('a makefile gets the variables that it names, and the version where it would ask git in vain', async () => {
  const makefile = `VERSION = dev\n${INSTALL}\techo $(VERSION) $(shell git describe --tags) $(MPLAYER_VERSION) >> $(DESTDIR)/usr/bin/probe\n`;
  const built = await build(
    writeFiles(project({ Makefile: makefile, 'mplayer.toml': 'name = "probe"\nversion = "3.1"\n' })),
  );
  assert.match(await textIn(built, 'usr/bin/probe'), /\n3\.1 v3\.1 3\.1$/);
});

longTest('git describe finds a lightweight tag that gives the version', async () => {
  const folder = checkout(project({ Makefile: `${INSTALL}\tgit describe >> $(DESTDIR)/usr/bin/probe\n` }));
  inCheckout(folder, 'git tag -am old v1.0; commit; git tag v1.1');
  assert.match(await textIn(await build(folder), 'usr/bin/probe'), /\nv1\.1$/);
});

longTest('a new version only links a Go program again, as its release file says, and its tests run', async () => {
  const folder = checkout({
    'go.mod': 'module example.org/probe\n\ngo 1.19\n',
    'cmd/one/main.go': `package main\n\nimport "fmt"\n\nvar version = "dev" // ${randomUUID()}\n\nfunc main() { fmt.Println(version) }\n`,
    'cmd/two/main.go': 'package main\n\nfunc main() {}\n',
    '.goreleaser.yaml': 'builds:\n  - { main: ./cmd/one, binary: probe, env: [CGO_ENABLED=0] }\n',
    'mplayer.toml': '[build]\noptions = ["-v"]\n',
  });
  const compiles = ({ stderr }) => /example\.org\/probe\/cmd\/one$/m.test(stderr);
  inCheckout(folder, 'git tag v1.0');
  assert.ok(compiles(await build(folder, { args: ['-v'] })));
  commitAgain(folder, 'git tag v1.1');
  const built = await build(folder, { args: ['-v'] });
  assert.deepEqual([misses(built), compiles(built)], [['build', 'package'], false]);
  const programs = join(await unpackDeb(built.packages[0]), 'usr/bin');
  assert.deepEqual([fs.readdirSync(programs), await run(join(programs, 'probe'), [])], [['probe'], '1.1']);

  const failing = 'package main\n\nimport "testing"\n\nfunc TestIt(t *testing.T) { t.Fail() }\n';
  writeFiles({ 'mplayer.toml': '[build]\ntest = true\n', 'cmd/one/it_test.go': failing }, folder);
  assert.match((await build(folder, { status: 1 })).error.message, /^The tests failed .*--- FAIL: TestIt/);
});
