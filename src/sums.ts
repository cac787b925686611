/**
 * The sums that recipes, indexes and lock files name. A FIPS build of Node has the SHA-2 family, and may lack every
 * other, so those are computed in JavaScript. Load this file with `import()`: a cached build checks no sum.
 */
import { createHash } from 'node:crypto';
import { blake2b } from '@noble/hashes/blake2.js';
import { md5, sha1 } from '@noble/hashes/legacy.js';

interface Hash {
  update(bytes: Uint8Array): unknown;
  digest(): Uint8Array;
}

/** By the names that makepkg has for them. */
const PORTABLE: Record<string, { create(): Hash } | undefined> = { md5, sha1, b2: blake2b };

/** In hexadecimal. `kind` is one of those, or sha224, sha256, sha384 or sha512. */
export function sumOf(kind: string, chunks: Iterable<Uint8Array>): string {
  const hash = PORTABLE[kind]?.create() ?? createHash(kind);
  for (const chunk of chunks) hash.update(chunk);
  return Buffer.from(hash.digest()).toString('hex');
}
