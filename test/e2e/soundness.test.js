import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  BOOKWORM,
  build,
  mirrors,
  configFile,
  mplayer,
  scratch,
  scriptProject,
  writeFiles,
} from '../support/harness.js';
import { longTest } from '../support/long.js';
import { unpackaged } from '../support/unpackaged.js';

const project = (name, toml, start = '#!/bin/sh') =>
  unpackaged(name, {
    [name]: `${start}\necho word\n`,
    'mplayer.toml': `name = "${name}"\nversion = "1"\n${toml}\n[build]\nsystem = "none"\n[files]\n${name} = { to = "/usr/bin/", mode = "755" }\n`,
  });

const errorOf = async (folder, options) => (await build(folder, { ...options, status: 1 })).error;

test('a dependency that no package has fails the build, unless it comes from elsewhere', async () => {
  const depends = 'depends = ["sed", "word-lists >= 1"]';
  const { code, message, hint } = await errorOf(project('speller', depends));
  assert.equal(code, 'unmet-dependency');
  assert.match(message, /mplayer\.toml:3: the run-time dependency word-lists \(>= 1\) cannot be installed in debian/);
  assert.match(hint, /write external = \["word-lists"\] in mplayer\.toml/);
  const { stderr } = await build(project('speller', `${depends}\nexternal = ["word-lists"]`));
  assert.doesNotMatch(stderr, /word-lists/);
});

longTest('another project of the set may meet it, and so may a package in the output folder', async () => {
  const [speller, output] = [project('speller', 'depends = ["word-lists"]'), scratch('output')];
  await mplayer(['build', speller, BOOKWORM, '--also', project('word-lists', ''), '-o', output]);
  await build(speller, { output });
  await build(project('speller', 'depends = ["words"]\nprovides = ["words"]'));
});

longTest('on every family, a command fails the build when nothing can have its interpreter', async () => {
  const { text, triplets } = await mirrors('fedora', 'arch');
  for (const triplet of [BOOKWORM, triplets.fedora, triplets.arch]) {
    const options = { triplet, config: configFile(text) };
    const { message } = await errorOf(project('speller', '', '#!/usr/bin/no-such-shell'), options);
    assert.match(message, /^\/usr\/bin\/speller needs the interpreter \/usr\/bin\/no-such-shell, which no package of/);
    assert.equal((await errorOf(project('speller', 'depends = ["word-lists"]'), options)).code, 'unmet-dependency');
  }
});

longTest("what a script, a stranger's package or the administrator may supply is a warning", async () => {
  const start = '#!/opt/vendor/bin/shell';
  assert.equal((await errorOf(project('speller', '', start))).code, 'broken-package');
  for (const folder of [
    project('speller', 'scripts.after-install = "setup.sh"', start),
    project('speller', 'depends = ["vendor"]\nexternal = ["vendor"]', start),
    project('speller', '', '#!/usr/bin/env no-such-shell'),
  ]) {
    writeFiles({ 'setup.sh': '#!/bin/sh\n:\n' }, folder);
    assert.match((await build(folder)).stderr, /\/usr\/bin\/speller needs .*shell/);
  }
  assert.doesNotMatch((await build(project('speller', 'external = ["/opt/vendor"]', start))).stderr, /vendor/);
});

longTest("a packaging file's project gets the same checks", async () => {
  const link = 'mkdir -p $1/usr/bin; ln -s ../lib/linked/gone $1/usr/bin/linked';
  assert.match((await errorOf(scriptProject('linked', link))).message, /is a link to \/usr\/lib\/linked\/gone/);
  const script = `mkdir -p $1/usr/bin $1/lib/systemd/system; echo '#!/usr/bin/ruby' > $1/usr/bin/a; chmod +x $1/usr/bin/a
    printf '[Service]\\nUser=keeper\\nExecStart=/usr/bin/a\\n' > $1/lib/systemd/system/a.service; ln -s /usr/share/gone $out/b`;
  const { stderr } = await build(scriptProject('careless', script));
  assert.match(stderr, /interpreter \/usr\/bin\/ruby, which ruby has, and the package does not depend on that/);
  assert.match(stderr, /a unit runs as keeper, an account that nothing creates/);
  assert.match(stderr, /link to \/usr\/share\/gone, which neither the package nor its dependencies have/);
});
