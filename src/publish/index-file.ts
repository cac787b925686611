/** Makes one index of a repository from the last one, and from the entries of the packages that are new to it. */
import fs from 'node:fs';
import { compressTar } from '../../layers/oci/compress.ts';
import { decompressed } from '../../layers/tar/decompress.ts';
import { ByteReader } from '../../layers/tar/reader.ts';
import { hexOf } from '../../store/digest.ts';
import type { Index, Listed, Spans, Written } from '../contracts/repository.ts';

/** Small ones let the processors share an index of a few thousand packages. */
const PIECE_BYTES = 512 << 10;

/** Entries that follow each other in the last index. */
interface Run {
  offset: number;
  length: number;
}

export interface Plan {
  /** A number is the place of a package that has to be read. */
  parts: (Run | number)[];
  /** As `Spans` has them, with 0 for those too. */
  lengths: number[];
  /** It has the entries of the last index, and no others. */
  isSame: boolean;
}

/** For each package, its place in the last listing, or -1. Both lists are in the order of their paths. */
export function formerPlaces(packages: Listed[], before: Listed[]): number[] {
  let place = 0;
  return packages.map(({ path, digest }) => {
    while (place < before.length && before[place]!.path < path) place++;
    return before[place]?.path === path && before[place]!.digest === digest ? place : -1;
  });
}

/** `former` is from `formerPlaces`. */
export function planOf(index: Index, packages: Listed[], former: number[], old?: Spans): Plan {
  const { start = 0, lengths: had = [] } = old ?? {};
  const [parts, lengths] = [[] as Plan['parts'], index.packages.length > 0 ? packages.map(() => 0) : []];
  let [own, passed, offset, kept] = [0, 0, start, 0];
  for (let place = 0; own < index.packages.length; place++) {
    if (packages[place] !== index.packages[own]) continue;
    own++;
    const length = (lengths[place] = had[former[place]!] ?? 0);
    if (length === 0) {
      parts.push(place);
      continue;
    }
    while (passed < former[place]!) offset += had[passed++]!;
    const last = parts.at(-1);
    if (typeof last === 'object' && last.offset + last.length === offset) last.length += length;
    else parts.push({ offset, length });
    kept++;
  }
  return { parts, lengths, isSame: !!old && kept === own && kept === had.filter(Boolean).length };
}

async function* contentOf(parts: (Buffer | Run)[], last?: string): AsyncGenerator<Buffer> {
  const old = new ByteReader(last ? decompressed(last) : []);
  let position = 0;
  for (const part of parts) {
    if (Buffer.isBuffer(part)) yield part;
    else {
      for await (const skipped of old.stream(part.offset - position)) position += skipped.length;
      yield* old.stream(part.length);
      position += part.length;
    }
  }
  await old.close();
}

async function* copiedTo(file: string, chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const fd = fs.openSync(file, 'wx');
  try {
    for await (const chunk of chunks) {
      fs.writeFileSync(fd, chunk);
      yield chunk;
    }
  } finally {
    fs.closeSync(fd);
  }
}

/** `last` is the file that has the runs. */
export async function writeIndex(
  parts: (Buffer | Run)[],
  files: { last?: string; plain?: string; gzipped: string },
): Promise<Written['sums']> {
  const content = contentOf(parts, files.last);
  const chunks = files.plain ? copiedTo(files.plain, content) : content;
  const { blob, digest, tarBytes } = await compressTar(chunks, files.gzipped, undefined, PIECE_BYTES);
  return { plain: { sha256: hexOf(digest), size: tarBytes }, gzipped: { sha256: hexOf(blob.digest), size: blob.size } };
}
