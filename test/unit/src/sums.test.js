import assert from 'node:assert/strict';
import crypto from 'node:crypto';
import { syncBuiltinESMExports } from 'node:module';
import { test } from 'node:test';
import fc from 'fast-check';
import { sumOf } from '../../../src/sums.ts';

const { createHash } = crypto;

test("every sum is OpenSSL's, on a Node that has only SHA-2", (t) => {
  t.mock.method(crypto, 'createHash', (name) => {
    assert.match(name, /^sha(224|256|384|512)$/);
    return createHash(name);
  });
  syncBuiltinESMExports();
  const property = (kind, chunks) => {
    const hash = createHash(kind === 'b2' ? 'blake2b512' : kind).update(Buffer.concat(chunks));
    assert.equal(sumOf(kind, chunks), hash.digest('hex'));
  };
  const kinds = fc.constantFrom('md5', 'sha1', 'b2', 'sha224', 'sha256', 'sha384', 'sha512');
  fc.assert(fc.property(kinds, fc.array(fc.uint8Array({ size: 'medium' })), property), { seed: 27, numRuns: 300 });
});
