// Lock files and bounds, for projects that build on the distribution's modules.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { REPO, build, run, scratch, writeFiles } from '../support/harness.js';

function example(name, files) {
  const folder = join(scratch(), name);
  fs.cpSync(join(REPO, 'examples', name), folder, { recursive: true });
  return writeFiles(files, folder);
}

function edit(folder, file, from, to) {
  writeFiles({ [file]: fs.readFileSync(join(folder, file), 'utf8').replace(from, to) }, folder);
}

for (const [name, lock, locking, module, has, manifest, programs] of [
  [
    ...[
      'ruby',
      'Gemfile.lock',
      (version) => `GEM\r\n  specs:\r\n    thor (${version})\r\n\r\nDEPENDENCIES\r\n  thor\r\n`,
    ],
    ...['thor', '1.2.1', 'mplayer-ruby.gemspec', /.*executables.*/],
  ],
  [
    ...[
      'perl',
      'cpanfile.snapshot',
      (version) => `DISTRIBUTIONS\n  Try-Tiny\n    provides:\n      Try::Tiny ${version}\n`,
    ],
    ...['Try::Tiny', '0.31', 'Makefile.PL', /.*EXE_FILES.*/],
  ],
])
  test(`${lock} binds an application, and is a warning for a library`, async () => {
    const folder = example(name, { [lock]: locking(has) });
    await build(folder, { args: ['--test-command', `mplayer-${name} | grep Hello`] });

    writeFiles({ [lock]: locking('0.22') }, folder);
    const difference = `${lock}: ${module} 0.22 (it has ${has})`;
    const { error } = await build(folder, { status: 1 });
    assert.ok(error.message.endsWith(difference), error.message);
    assert.match(error.hint, /\.mplayerignore/);

    edit(folder, manifest, programs, '');
    assert.ok((await build(folder)).stderr.includes(difference));
  });

test('a gem keeps its bounds but for a passed upper one, and its error lists all that it lacks', async () => {
  const [folder, file] = [example('ruby', {}), 'mplayer-ruby.gemspec'];
  const depends = ({ packages }) => run('dpkg-deb', ['--field', packages[0], 'Depends']);
  assert.match(await depends(await build(folder)), /ruby-thor \(>= 1\.0\)/);

  edit(folder, file, '~> 1.0', '~> 0.19');
  const { stderr } = await build(folder, { args: ['--test-command', 'mplayer-ruby | grep Hello'] });
  assert.match(stderr, /requires thor ~> 0\.19, but the distribution has 1\.2\.1/);

  edit(folder, file, "'~> 0.19'", "'>= 9'\n  spec.add_dependency 'no-such-gem'");
  const { error } = await build(folder, { status: 1 });
  assert.match(error.message, /lacks gem\(thor\) >= 9 \(it has 1\.2\.1\), gem\(no-such-gem\)$/);
});
