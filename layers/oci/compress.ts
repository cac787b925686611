import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { finishDigest, type Digest } from '../../store/digest.ts';
import type { Chunks } from '../tar/reader.ts';
import { MEDIA, type Descriptor } from './image.ts';

/** Each piece is a gzip member of its own, so that several processors share the work. Any gunzip joins them. */
const PIECE_BYTES = 4 << 20;
const PIECES_AT_ONCE = 4;
/** Higher levels take twice the time to save a tenth of the size. */
const LEVEL = 3;

export interface Compressed {
  blob: Descriptor;
  /** Of the tar. */
  digest: Digest;
  tarBytes: number;
}

/** Cuts at fixed places, so that the same tar always gives the same blob. No content is one empty piece. */
async function* pieces(chunks: Chunks, size: number): AsyncGenerator<Buffer> {
  let piece = Buffer.allocUnsafe(size);
  let [filled, isFirst] = [0, true];
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length;) {
      const copied = chunk.copy(piece, filled, at);
      at += copied;
      if ((filled += copied) < size) continue;
      yield piece;
      [piece, filled, isFirst] = [Buffer.allocUnsafe(size), 0, false];
    }
  }
  if (filled > 0 || isFirst) yield piece.subarray(0, filled);
}

/** Writes a tar, or any other bytes, to a new file with gzip, in bounded memory. */
export async function compressTar(
  tar: Chunks,
  file: string,
  signal?: AbortSignal,
  pieceBytes = PIECE_BYTES,
): Promise<Compressed> {
  const [plain, packed] = [createHash('sha256'), createHash('sha256')];
  let [tarBytes, size] = [0, 0];
  const pending: Promise<Buffer>[] = [];
  const fd = fs.openSync(file, 'wx');
  const writeOne = async (): Promise<void> => {
    const member = await pending.shift()!;
    signal?.throwIfAborted();
    packed.update(member);
    size += member.length;
    fs.writeFileSync(fd, member);
  };
  try {
    for await (const piece of pieces(tar, pieceBytes)) {
      plain.update(piece);
      tarBytes += piece.length;
      if (pending.push(promisify(gzip)(piece, { level: LEVEL, chunkSize: pieceBytes / 4 })) === PIECES_AT_ONCE)
        await writeOne();
    }
    while (pending.length > 0) await writeOne();
  } finally {
    fs.closeSync(fd);
  }
  return {
    blob: { mediaType: MEDIA.layer, digest: finishDigest(packed), size },
    digest: finishDigest(plain),
    tarBytes,
  };
}
