// The rules that need no more than the toolchain: an install script, and Perl's.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { build, run, unpackDeb, writeFiles } from '../support/harness.js';
import { longTest } from '../support/long.js';
import { unpackaged } from '../support/unpackaged.js';

const TOOL = { 'tool.in': '#!/bin/sh\ncat @DATA@/word\n', word: 'installed\n' };
const installing = (start, bin, data, meant = data) =>
  `#!/bin/sh\n${start}\nmkdir -p ${data}\ncp word ${data}\nsed "s,@DATA@,${meant}," tool.in > ${data}/tool\nchmod +x ${data}/tool\nmkdir -p ${bin}\nln -s ${meant}/tool ${bin}/tool\n`;

async function assertInstalls(script) {
  const { packages } = await build(unpackaged('tool', { ...TOOL, 'install.sh': script }));
  const root = await unpackDeb(packages[0]);
  assert.equal(fs.readFileSync(join(root, 'usr/bin/tool'), 'utf8'), '#!/bin/sh\ncat /usr/share/tool/word\n');
  assert.equal(fs.readFileSync(join(root, 'usr/share/tool/word'), 'utf8'), 'installed\n');
}

test("an install script that spells out the system's folders makes a package", () =>
  assertInstalls(installing('. /etc/os-release || exit\nsudo true', '/usr/local/bin', '/usr/local/share/tool')));

for (const [way, ...words] of [
  ['its argument', 'PREFIX="$1"', '$PREFIX/bin', '$PREFIX/share/tool'],
  ['--prefix', 'case $1 in --prefix=*) prefix=${1#*=} ;; esac', '$prefix/bin', '$prefix/share/tool'],
  ['DESTDIR', ': ${PREFIX:=/opt}', '$DESTDIR$PREFIX/bin', '$DESTDIR$PREFIX/share/tool', '$PREFIX/share/tool'],
])
  longTest(`an install script is told where to install by ${way}`, () => assertInstalls(installing(...words)));

longTest('an install script that goes on after a failed copy fails the build', async () => {
  const folder = unpackaged('tool', { ...TOOL, 'install.sh': 'cp absent /usr/bin\ncp word /usr/share\n' });
  assert.match((await build(folder, { status: 1 })).error.message, /cp: cannot stat 'absent'/);
});

const makefile = (modules) =>
  `use ExtUtils::MakeMaker;\nWriteMakefile(NAME => 'Text::Tally', VERSION => '1.5', PREREQ_PM => { ${modules} });\n`;

test('a compiled Perl module goes in the folder for vendors, and an error lists all that it lacks', async () => {
  const folder = unpackaged('tally', {
    'Makefile.PL': makefile('Carp => 1'),
    'Tally.pm': 'package Text::Tally;\nrequire XSLoader;\nXSLoader::load();\n1;\n',
    'Tally.xs':
      '#include "EXTERN.h"\n#include "perl.h"\n#include "XSUB.h"\n\nMODULE = Text::Tally PACKAGE = Text::Tally\n',
  });
  const [deb] = (await build(folder)).packages;
  assert.match(deb, /libtext-tally-perl_1\.5-1_amd64\.deb$/);
  assert.match(await run('dpkg-deb', ['--field', deb, 'Depends']), /\bperlapi-5\.36\.0\b/);
  assert.match(await run('dpkg-deb', ['--contents', deb]), /\/perl5\/5\.36\/auto\/Text\/Tally\/Tally\.so$/m);

  writeFiles({ 'Makefile.PL': makefile("Carp => 99, 'No::Such::Module' => 0") }, folder);
  const { error } = await build(folder, { status: 1 });
  assert.match(error.message, /lacks perl\(Carp\) 99 \(it has 1\.\d+\), perl\(No::Such::Module\)$/);
});
