import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import { execa } from 'execa';
import { packTree } from '../../layers/tar/pack.ts';
import { scratch } from '../support/harness.js';
import { shellIn } from '../support/trees.js';

test('GNU tar reads past a sparse file of 9 GiB', async () => {
  const path = scratch('sparse');
  await shellIn(path, 'truncate -s 9G big; echo after > last');
  const { stdout } = await execa('tar', ['-tv'], { input: Readable.from(packTree(path)) });
  assert.match(stdout, / 9663676416 .* big\n.* 6 .* last$/);
});
