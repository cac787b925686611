import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseConfig } from '../../../../src/config/parse.ts';
import { VOCABULARY } from '../../../../src/ecosystems/index.ts';

test("root's defaults are multipackager's", () => {
  const { cachePath, workingPath } = parseConfig('', '/etc/m/f', VOCABULARY, assert.fail);
  assert.deepEqual([cachePath, workingPath], ['/var/opt/multipackager', '/root/multipackager']);
});
