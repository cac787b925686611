// What becomes of the files that are in the output folder already.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { build, scratch, scriptProject, writeFiles } from '../support/harness.js';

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
