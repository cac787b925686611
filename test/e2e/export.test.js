import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { BOOKWORM, mplayer, writeFiles } from '../support/harness.js';

test('nothing that is in the way is replaced', async () => {
  const folder = writeFiles({ 'mine.tar': 'mine' });
  for (const [format, output] of [
    ['oci', folder],
    ['dir', folder],
    ['tar', join(folder, 'mine.tar')],
  ]) {
    const { json } = await mplayer(['export', BOOKWORM, '--format', format, '--output', output], { status: 2 });
    assert.equal(json.error.code, 'bad-output');
  }
  assert.deepEqual([fs.readdirSync(folder), fs.readFileSync(join(folder, 'mine.tar'), 'utf8')], [['mine.tar'], 'mine']);
});
