import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { Script } from 'node:vm';

function partsOf(file) {
  const bytes = fs.readFileSync(file);
  let end = bytes.indexOf('\n') + 1;
  return JSON.parse(bytes.subarray(2, end)).map((length) => bytes.subarray(end, (end += length)));
}

test("V8 takes a bundle's compiled code, an earlier bundle's is gone, and the program runs without any", (t) => {
  const folder = fs.mkdtempSync(join(tmpdir(), 'mplayer-bundle-'));
  t.after(() => fs.rmSync(folder, { recursive: true }));
  fs.writeFileSync(join(folder, 'v1.0.0-x64.cache'), '');
  execFileSync(process.execPath, ['scripts/bundle.js', folder]);
  const compiled = fs.readdirSync(folder).filter((name) => name.endsWith('.cache'));
  assert.deepEqual(compiled, [`${process.version}-${process.arch}.cache`]);
  const code = partsOf(join(folder, compiled[0]));
  const scripts = partsOf(join(folder, 'program.js')).map(
    (text, at) => new Script(String(text), { cachedData: code[at] }),
  );
  assert.deepEqual(new Set(scripts.map(({ cachedDataRejected }) => cachedDataRejected)), new Set([false]));

  fs.rmSync(join(folder, compiled[0]));
  fs.symlinkSync(fs.realpathSync('node_modules'), join(folder, 'node_modules'));
  const printed = execFileSync(process.execPath, [join(folder, 'mplayer.js'), '--version'], { encoding: 'utf8' });
  assert.ok(printed.includes(JSON.parse(fs.readFileSync('package.json')).version));
});
