import { createHash, type Hash } from 'node:crypto';
import { readChunks, type FilePath } from './files.ts';

/** The hash of some content: a blob's bytes, or a tree's canonical tar. */
export type Digest = `sha256:${string}`;

/** The hash of a recipe, as 64 hexadecimal digits. */
export type Key = string & { readonly brand: 'key' };

export function isDigest(text: unknown): text is Digest {
  return typeof text === 'string' && /^sha256:[0-9a-f]{64}$/.test(text);
}

export function hexOf(digest: Digest): string {
  return digest.slice('sha256:'.length);
}

export function finishDigest(hash: Hash): Digest {
  return `sha256:${hash.digest('hex')}`;
}

export function digestOf(content: string | Uint8Array): Digest {
  return finishDigest(createHash('sha256').update(content));
}

export function digestOfFile(path: FilePath): Digest {
  const hash = createHash('sha256');
  for (const chunk of readChunks(path, true)) hash.update(chunk);
  return finishDigest(hash);
}
