/**
 * Reads a tar. tar-stream decodes each 512-byte header, but its own reader is not used: it takes PAX records for UTF-8,
 * which damages file capabilities and names in other encodings, and it does not expand sparse files. node-tar 7 reads
 * no attributes at all. bench/tar-readers.js shows the three faults, and that this reader is no slower.
 */
import type { Xattrs } from '../../store/syscalls.ts';
import { isHostXattr, toText, type Bytes, type Entry, type EntryType } from '../tree/entry.ts';
import {
  BLOCK,
  XATTR_RECORD,
  badTar,
  decodeHeader,
  decodePax,
  padding,
  type Header,
  type PaxRecords,
} from './header.ts';
import { expand, isGnuSparse, readSparse } from './sparse.ts';

export type Chunks = AsyncIterable<Buffer> | Iterable<Buffer>;

const MAX_EXTENDED_HEADER = 4 << 20;
/** The kernel's limits. The largest id means "leave it as it is". */
const MAX_PATH = 4095;
const MAX_ID = 2 ** 32 - 2;
/** Archives from macOS have attributes that Linux has no place for. */
const LINUX_XATTR = /^(user|trusted|security|system)\.[^\0]+$/;
const TYPES = new Set(['file', 'link', 'directory', 'symlink', 'fifo', 'character-device', 'block-device']);

/** Cuts a stream of chunks at given lengths. */
export class ByteReader {
  private rest: Buffer = Buffer.alloc(0);
  private readonly source: AsyncIterator<Buffer> | Iterator<Buffer>;

  constructor(chunks: Chunks) {
    this.source = Symbol.asyncIterator in chunks ? chunks[Symbol.asyncIterator]() : chunks[Symbol.iterator]();
  }

  async *stream(length: number): AsyncGenerator<Buffer> {
    for (let left = length; left > 0;) {
      if (this.rest.length === 0) {
        const next = await this.source.next();
        if (next.done) throw badTar('it is cut short');
        this.rest = next.value;
      }
      const piece = this.rest.subarray(0, left);
      this.rest = this.rest.subarray(piece.length);
      left -= piece.length;
      yield piece;
    }
  }

  async take(length: number): Promise<Buffer> {
    if (this.rest.length >= length) {
      const piece = this.rest.subarray(0, length);
      this.rest = this.rest.subarray(length);
      return piece;
    }
    const pieces: Buffer[] = [];
    for await (const piece of this.stream(length)) pieces.push(piece);
    return Buffer.concat(pieces);
  }

  /** Reads to the end, so that whatever checks the source sees all of it. */
  async drain(): Promise<void> {
    while (!(await this.source.next()).done);
  }

  async close(): Promise<void> {
    await this.source.return?.();
  }
}

function toEntry(header: Header, pax: PaxRecords): Entry {
  const path: Bytes = pax.get('GNU.sparse.name') ?? pax.get('path') ?? header.name;
  const target = pax.get('linkpath') ?? header.linkname ?? undefined;
  const type = header.type === 'contiguous-file' ? 'file' : (header.type ?? '');
  if (path.length > MAX_PATH) throw badTar(`a path is longer than ${MAX_PATH} bytes`);
  if (!TYPES.has(type)) throw badTar(`${toText(path)} is of a kind that mplayer does not read`);
  if (type.endsWith('link') && (!target || target.length > MAX_PATH || target.includes('\0')))
    throw badTar(`${toText(path)} is a link without a usable target`);
  const number = (record: string, fallback: number, most = Number.MAX_SAFE_INTEGER): number => {
    const value = Math.floor(Number(pax.get(record) ?? fallback));
    if (!Number.isSafeInteger(value) || value > most || (value < 0 && record !== 'mtime'))
      throw badTar(`${toText(path)} has a bad ${record}`);
    return Math.max(value, 0);
  };
  const xattrs: Xattrs = {};
  for (const [record, value] of pax) {
    const name = record.slice(XATTR_RECORD.length).replaceAll('%3D', '=').replaceAll('%25', '%');
    if (record.startsWith(XATTR_RECORD) && LINUX_XATTR.test(name) && !isHostXattr(name)) xattrs[name] = value;
  }
  return {
    path,
    type: type as EntryType,
    mode: header.mode & 0o7777,
    uid: number('uid', header.uid, MAX_ID),
    gid: number('gid', header.gid, MAX_ID),
    mtime: number('mtime', header.mtime.getTime() / 1000),
    size: type === 'file' ? number('size', header.size) : 0,
    target,
    device: [header.devmajor || 0, header.devminor || 0],
    xattrs,
  };
}

/** The entries of a ustar, PAX or GNU tar, with their paths as written. Content that is not read is skipped. */
export async function* readTar(chunks: Chunks): AsyncGenerator<[Entry, AsyncIterable<Buffer>]> {
  const reader = new ByteReader(chunks);
  try {
    let pax: PaxRecords = new Map();
    for (let block, header; (header = decodeHeader((block = await reader.take(BLOCK))));) {
      if (isGnuSparse(block)) header.type = 'file';
      if (/^(pax|gnu)-/.test(header.type ?? '')) {
        if (!(header.size >= 0 && header.size <= MAX_EXTENDED_HEADER)) throw badTar('an extended header is too large');
        const body = (await reader.take(header.size + padding(header.size))).subarray(0, header.size);
        const name = body.toString('latin1').replace(/\0.*/s, '');
        if (header.type === 'pax-header') pax = new Map([...pax, ...decodePax(body)]);
        if (header.type === 'gnu-long-path') pax.set('path', name);
        if (header.type === 'gnu-long-link-path') pax.set('linkpath', name);
        continue;
      }
      const entry = toEntry(header, pax);
      const sparse = await readSparse(block, pax, entry.size, () => reader.take(BLOCK));
      pax = new Map();
      const content = sparse ? expand(sparse, (length) => reader.stream(length)) : reader.stream(entry.size);
      yield [sparse ? { ...entry, size: sparse.size } : entry, content];
      while (!(await content.next()).done);
      await reader.take(padding(entry.size));
    }
    await reader.drain();
  } finally {
    await reader.close();
  }
}
