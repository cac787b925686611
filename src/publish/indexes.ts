/** Writes a repository's indexes, for a site and for --repo. It reads only the packages that the last ones lack. */
import fs from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import pLimit from 'p-limit';
import { compressTar } from '../../layers/oci/compress.ts';
import { decompressed } from '../../layers/tar/decompress.ts';
import { ByteReader } from '../../layers/tar/reader.ts';
import { digestOf, digestOfFile, hexOf, type Digest } from '../../store/digest.ts';
import { lstat } from '../../store/files.ts';
import type { Entries, Identity, Index, Layout, Listed, RepositoryFormat } from '../contracts/repository.ts';
import type { Listing, Signature, Spans, Workshop, Written } from '../contracts/repository.ts';

export interface Indexing {
  format: RepositoryFormat;
  layout: Layout;
  workshop: Workshop;
  /** Where a file of the repository is now, a new package included. */
  find(path: string): string;
  /** The folder that gets the new files. */
  into: string;
  /** Of packages that have been read already, by their paths. */
  identities: Map<string, Identity>;
  sign?(signature: Signature): Promise<Buffer>;
}

export interface Indexed {
  spans: Listing['spans'];
  /** The packages that some index has. */
  offered: Set<Listed>;
  /** The files that are named by their content. */
  lasting: Record<string, Digest>;
  /** The others, in the order in which they are to take their places. */
  switched: Record<string, Digest>;
}

interface Span {
  offset: number;
  length: number;
}

/** An index, with the last one's file, and where that has the entries of packages that stay. */
interface Renewal {
  index: Index;
  file?: string;
  kept: Map<Listed, Span>;
}

const idOf = ({ gzipped, lasting }: Index): string => gzipped ?? lasting!('');

/** Most of that time goes to other programs, and to the disk. */
export const identifyAll = <T>(items: T[], identify: (item: T) => Promise<Identity>): Promise<Identity[]> =>
  pLimit(2 * availableParallelism()).map(items, identify);

/** An index that is missing or damaged is made again from the packages. */
function renewalOf(index: Index, before: Listing, { find }: Indexing): Renewal {
  const [old, kept] = [before.spans[idOf(index)], new Map<Listed, Span>()];
  const file = old && index.packages.length > 0 ? find(old.file) : undefined;
  if (!old || !file || !lstat(file)?.isFile() || digestOfFile(file) !== old.digest) return { index, kept };
  const wanted = new Map(index.packages.map((one) => [one.path, one]));
  let offset = old.start;
  for (const [place, length] of old.lengths.entries()) {
    const one = wanted.get(before.packages[place]?.path ?? '');
    if (length > 0 && one?.digest === before.packages[place]?.digest) kept.set(one!, { offset, length });
    offset += length;
  }
  return { index, file, kept };
}

async function describeNew(renewals: Renewal[], indexing: Indexing): Promise<Map<Listed, Entries>> {
  const { format, layout, workshop, find, identities } = indexing;
  const unread = [...new Set(renewals.flatMap(({ index, kept }) => index.packages.filter((one) => !kept.has(one))))];
  const read = await identifyAll(unread, async ({ path }) => identities.get(path) ?? format.identify(find(path)));
  const entries = await format.describe(
    unread.map((one, place) => ({
      ...one,
      text: read[place]!.text,
      file: find(one.path),
      href: layout.hrefOf?.(one.path) ?? one.path,
    })),
    workshop,
  );
  return new Map(unread.map((one, place) => [one, entries[place]!]));
}

const isSpan = (part: Buffer | Span): part is Span => !Buffer.isBuffer(part);

/** Spans that follow each other become one. */
function joined(parts: (Buffer | Span)[]): (Buffer | Span)[] {
  const runs: (Buffer | Span)[] = [];
  for (const part of parts) {
    const last = runs.at(-1);
    if (isSpan(part) && last && isSpan(last) && last.offset + last.length === part.offset)
      runs[runs.length - 1] = { offset: last.offset, length: last.length + part.length };
    else runs.push(part);
  }
  return runs;
}

/** The spans are in the order in which `file` has them. */
async function* contentOf(parts: (Buffer | Span)[], file?: string): AsyncGenerator<Buffer> {
  const old = new ByteReader(file ? decompressed(file) : []);
  let position = 0;
  for (const part of joined(parts)) {
    if (!isSpan(part)) yield part;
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

/** A path below `top`, whose folder is there. */
export function placeIn(top: string, path: string): string {
  fs.mkdirSync(dirname(join(top, path)), { recursive: true });
  return join(top, path);
}

/** An index's compressed file, and what is known of it. */
type Packed = Pick<Written, 'sums'> & Pick<Spans, 'start' | 'lengths'> & { file: string };

async function pack(
  { index, file, kept }: Renewal,
  fresh: Map<Listed, Entries>,
  all: Listed[],
  into: string,
): Promise<Packed> {
  const entries = new Map(index.packages.map((one) => [one, kept.get(one) ?? fresh.get(one)![index.kind]!]));
  const [head, tail] = [Buffer.from(index.head ?? ''), Buffer.from(index.tail ?? '')];
  const content = contentOf([head, ...entries.values(), tail], file);
  const packed = placeIn(into, index.gzipped ?? index.lasting!('new'));
  const { blob, digest, tarBytes } = await compressTar(
    index.plain ? copiedTo(placeIn(into, index.plain), content) : content,
    packed,
  );
  return {
    file: packed,
    sums: {
      plain: { sha256: hexOf(digest), size: tarBytes },
      gzipped: { sha256: hexOf(blob.digest), size: blob.size },
    },
    start: head.length,
    lengths: entries.size > 0 ? all.map((one) => entries.get(one)?.length ?? 0) : [],
  };
}

const areAlike = (a: Index, b: Index): boolean => a.packages === b.packages && a.kind === b.kind && !b.plain;

/** `packages` are in the order of their paths, as those of `before` are. */
export async function writeIndexes(indexing: Indexing, packages: Listed[], before: Listing): Promise<Indexed> {
  const { layout, into, sign } = indexing;
  const indexes = layout.indexes(packages);
  const firstLike = (index: Index): Index => indexes.find((other) => other === index || areAlike(other, index))!;
  const renewals = [...new Set(indexes.map(firstLike))].map((index) => renewalOf(index, before, indexing));
  const fresh = await describeNew(renewals, indexing);
  const packing = renewals.map(async (one) => [one.index, await pack(one, fresh, packages, into)] as const);
  await Promise.allSettled(packing);
  const packed = new Map(await Promise.all(packing));

  const offered = new Set(renewals.flatMap(({ index }) => index.packages));
  const indexed: Indexed = { spans: {}, offered, lasting: {}, switched: {} };
  const all = indexes.map((index): Written => {
    const { file, sums, start, lengths } = packed.get(firstLike(index))!;
    const [digest, lasting] = [`sha256:${sums.gzipped.sha256}` as const, index.lasting?.(sums.gzipped.sha256)];
    for (const path of [index.gzipped, lasting])
      if (path && join(into, path) !== file) fs.copyFileSync(file, placeIn(into, path));
    if (lasting) indexed.lasting[lasting] = digest;
    if (index.plain) indexed.switched[index.plain] = `sha256:${sums.plain.sha256}`;
    if (index.gzipped) indexed.switched[index.gzipped] = digest;
    if (packed.has(index)) indexed.spans[idOf(index)] = { file: lasting ?? index.gzipped!, digest, start, lengths };
    return { ...index, sums };
  });

  function write(path: string, content: string | Buffer): void {
    fs.writeFileSync(placeIn(into, path), content);
    indexed.switched[path] = digestOf(content);
  }
  for (const [path, text] of Object.entries(layout.tops(all, new Date()))) write(path, text);
  const signatures = sign ? await Promise.all(layout.signatures.map(sign)) : [];
  for (const [place, bytes] of signatures.entries()) {
    const { file, name } = layout.signatures[place]!;
    // A file and its signature change one right after the other.
    const digest = indexed.switched[file];
    delete indexed.switched[file];
    if (digest) indexed.switched[file] = digest;
    write(name, bytes);
  }
  return indexed;
}
