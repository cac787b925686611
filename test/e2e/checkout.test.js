// Projects as they lie in a developer's folder: with git, ignored files and an earlier build.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { checkout, inCheckout } from '../support/git.js';
import {
  build,
  control,
  fileInDeb,
  misses,
  run,
  scratch,
  scriptProject,
  step,
  writeFiles,
} from '../support/harness.js';

test('an ignored file in the package is named, and a secret fails even a cached build until it is allowed', async () => {
  const folder = scriptProject('ignoring', 'cp -r dist "$out"; cp .env "$out/settings"');
  checkout({ '.gitignore': 'dist\nnotes\n', '.env': 'A=b' }, { 'dist/app.js': 'app', notes: 'unused' }, folder);
  assert.match((await build(folder)).stderr, /warning: in the package, though git ignores them: dist\/app\.js\. /);

  inCheckout(folder, 'git rm -q --cached .env');
  const refused = await build(folder, { status: 1 });
  assert.deepEqual([misses(refused), refused.error.code, refused.packages], [[], 'secret-shipped', []]);
  assert.match(refused.error.hint, /!\/\.env to ship it/);

  const allowed = await build(writeFiles({ '.mplayerignore': '!/.env\n!dist\n' }, folder));
  assert.equal(await fileInDeb(allowed.packages[0], 'usr/share/ignoring/settings'), 'A=b');
  assert.doesNotMatch(allowed.stderr, /warning/);
});

test('a secret is found in a folder without git, inside another file, and where the packaging takes it', async () => {
  const secret = `API_KEY=${'k3y'.repeat(8)}\n`;
  const built = scriptProject(
    'leaky',
    '. ./.env; echo "var key = $API_KEY" | gzip > "$out/app.js.gz"',
    {},
    { '.env': secret },
  );
  const packed = scriptProject('leaky', 'touch "$out/a"', {}, { 'debian/default': `A=ghp_${'a'.repeat(36)}\n` });
  for (const [folder, path] of [
    [built, '.env'],
    [packed, 'debian/default'],
  ]) {
    const { error } = await build(folder, { status: 1 });
    assert.deepEqual([error.code, error.message.split(': ').at(-1)], ['secret-shipped', path]);
  }
});

test('a secret stops --source, and what .mplayerignore lists is not in its git objects', async () => {
  const folder = scriptProject('sourced', 'git describe --always --dirty > "$out/version"');
  const tracked = {
    '.mplayerignore': '*.cfg\n!kept.cfg\n',
    'a b/deploy.cfg': 'first word',
    'gone.cfg': 'second word',
    'kept.cfg': 'third word',
  };
  inCheckout(checkout(tracked, { id_rsa: 'a key' }, folder), 'rm gone.cfg');
  const [output, args] = [scratch('output'), ['--source']];
  assert.match(
    (await build(folder, { output, args, status: 1 })).error.message,
    /source package would hold .*: id_rsa$/,
  );
  assert.deepEqual(fs.readdirSync(output), []);

  fs.rmSync(join(folder, 'id_rsa'));
  await build(folder, { output, args });
  const unpack =
    'dpkg-source -x *.dsc tree; git init -q; cat tree/debian/mplayer/history/0/objects/pack/*.pack | git unpack-objects';
  const all = inCheckout(output, `${unpack}; git cat-file --batch-all-objects --batch; grep -rah ' word' tree`);
  assert.deepEqual(all.match(/(first|second|third) word/g), ['third word', 'third word']);
});

test("the host's program is made again, and one that no rule makes is shipped", async () => {
  const folder = writeFiles({
    'debian/control': control('stale'),
    Makefile: 'all: tool\ninstall:\n\tinstall -Dt $(DESTDIR)/usr/bin tool vendor\n',
    'tool.c': 'const char *word = "freshly built"; int main(void) { return 0; }\n',
  });
  for (const name of ['tool', 'vendor']) fs.copyFileSync('/bin/true', join(folder, name));
  const { packages, stderr } = await build(folder);
  assert.match(await fileInDeb(packages[0], 'usr/bin/tool'), /freshly built/);
  assert.equal(await fileInDeb(packages[0], 'usr/bin/vendor'), fs.readFileSync('/bin/true', 'utf8'));
  assert.match(stderr, /dated back.*: tool, vendor/);
});

test("a build that asks git gets the host's answers, and nothing else of the repository", async () => {
  const questions = 'git describe --dirty; git rev-parse --abbrev-ref HEAD; git rev-list --count HEAD; git ls-files';
  const folder = scriptProject('asking', `(${questions}) > "$out/said"; git config -l > "$out/config"; cp -a . "$out"`);
  checkout({ '.mplayerignore': 'unseen\n', unseen: '', file: '' }, {}, folder);
  inCheckout(folder, 'git tag -am one v1.0; commit; git remote add origin https://user:password@example.invalid');
  async function agrees() {
    const built = await build(folder);
    assert.equal(await fileInDeb(built.packages[0], 'usr/share/asking/said'), `${inCheckout(folder, questions)}\n`);
    return built;
  }
  const [deb] = (await agrees()).packages;
  assert.doesNotMatch(await fileInDeb(deb, 'usr/share/asking/config'), /password/);
  assert.doesNotMatch(await run('dpkg-deb', ['--contents', deb]), /\.git/);

  inCheckout(folder, 'git gc -q');
  assert.deepEqual(misses(await build(folder)), []);
  inCheckout(folder, 'git tag -am two v1.1');
  assert.match(step(await agrees(), 'build').reason, /^git tags \w+ → \w+$/);
  inCheckout(folder, 'echo edited > file');
  await agrees();
});
