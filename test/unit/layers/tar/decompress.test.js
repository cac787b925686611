import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { test } from 'node:test';
import { decompressed } from '../../../../layers/tar/decompress.ts';

test('a file is read whatever the bytes of its name, and a damaged one says why', async (t) => {
  const folder = fs.mkdtempSync(join(tmpdir(), 'mplayer-decompress-'));
  t.after(() => fs.rmSync(folder, { recursive: true }));
  const file = Buffer.from(`${folder}/caf\xe9`, 'latin1');
  for (const program of ['cat', 'gzip', 'xz']) {
    fs.writeFileSync(file, execFileSync(program, { input: 'content' }));
    assert.equal(String(await buffer(decompressed(file))), 'content', program);
  }
  // The program ends long before its input does.
  fs.writeFileSync(file, Buffer.concat([fs.readFileSync(file).subarray(0, 20), Buffer.alloc(8 << 20, 1)]));
  await assert.rejects(buffer(decompressed(file)), { code: 'bad-tar', why: /^it is damaged/ });
});
