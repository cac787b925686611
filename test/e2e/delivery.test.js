// What becomes of the files that are in the output folder already.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { build, run, scratch, scriptProject, writeFiles } from '../support/harness.js';

test("an SBOM goes when its package is replaced, and another tool's stays with a warning", async () => {
  const [folder, output] = [scriptProject('billed', 'cp note $out', {}, { note: 'one' }), scratch('output')];
  const [sbom] = (await build(folder, { output, args: ['--sbom'] })).sboms;
  await build(folder, { output });
  assert.ok(fs.existsSync(sbom));
  assert.match((await build(writeFiles({ note: 'two' }, folder), { output })).stderr, /removed .*cdx\.json/);
  assert.ok(!fs.existsSync(sbom));

  fs.writeFileSync(sbom, '{}');
  assert.match((await build(writeFiles({ note: 'three' }, folder), { output })).stderr, /warning: .*is not mplayer's/);
  assert.equal(fs.readFileSync(sbom, 'utf8'), '{}');
});

test("another store's package of that name is an error, unless it has the same bytes or is to be kept", async () => {
  const [folder, output] = [scriptProject('stale', 'cp note $out', {}, { note: 'one' }), scratch('output')];
  const [deb] = (await build(folder, { output })).packages;
  const bytes = fs.readFileSync(deb);
  fs.writeFileSync(deb, 'an older package');
  const { error, packages } = await build(folder, { output, args: ['--sbom'], status: 1 });
  assert.deepEqual([error.code, /--force/.test(error.hint), packages], ['output-exists', true, []]);
  assert.equal((await build(folder, { output, args: ['--skip-existing'] })).status, 'skipped');
  assert.deepEqual([fs.readdirSync(output).length, fs.readFileSync(deb, 'utf8')], [1, 'an older package']);
  await build(folder, { output, args: ['--force'] });
  assert.deepEqual(fs.readFileSync(deb), bytes);
});

test('a large package, whose data is packed apart, is what dpkg-deb would have made', async () => {
  const script = 'seq 300000 > $out/numbers; install -D /usr/bin/true $1/usr/bin/large';
  const [deb] = (await build(scriptProject('large', script, { Depends: '${shlibs:Depends}' }))).packages;
  const [tree, again] = [join(scratch(), 'tree'), join(scratch(), 'again.deb')];
  await run('dpkg-deb', ['--raw-extract', deb, tree]);
  assert.match(fs.readFileSync(join(tree, 'DEBIAN/control'), 'utf8'), /^Depends: libc6 \(>= 2\.\d+\)$/m);
  const env = { SOURCE_DATE_EPOCH: String(fs.statSync(join(tree, 'usr/bin/large')).mtimeMs / 1000) };
  await run('dpkg-deb', ['-Zxz', '-z0', '--build', tree, again], { env });
  const members = (file) =>
    run('sh', ['-c', 'dpkg-deb --ctrl-tarfile "$0" | cksum; dpkg-deb --fsys-tarfile "$0" | cksum', file]);
  assert.equal(await members(deb), await members(again));
});
