/** Reads commits and tags from git's folders of objects, as gitformat-pack(5) describes them. */
import fs from 'node:fs';
import { join } from 'node:path';
import { inflateSync } from 'node:zlib';
import { listFolder, lstat } from '../../../store/files.ts';

/** No commit or tag is larger, and no chain of deltas longer. */
const MAX_OBJECT_BYTES = 4 << 20;
const MAX_CHAIN = 1000;

const TYPES = ['', 'commit', 'tree', 'blob', 'tag'];
const [OFFSET_DELTA, NAMED_DELTA] = [6, 7];
const NAMES_START = 8 + 256 * 4;

export interface GitObject {
  type: string;
  content: Buffer;
}

/** May return less than was asked for. */
export type Read = (offset: number, length: number) => Buffer;

const inflate = (bytes: Buffer): Buffer => inflateSync(bytes, { maxOutputLength: MAX_OBJECT_BYTES });

function applyDelta(base: Buffer, delta: Buffer): Buffer {
  let at = 0;
  for (let sizes = 0; sizes < 2;) if (delta.readUInt8(at++) < 0x80) sizes++;
  const parts: Buffer[] = [];
  for (let total = 0; at < delta.length; total += parts.at(-1)!.length) {
    if (total > MAX_OBJECT_BYTES) throw new RangeError('too large');
    const order = delta.readUInt8(at++);
    /** Each of some bits says that one byte of a number follows. */
    const number = (first: number, bits: number): number => {
      let value = 0;
      for (let bit = 0; bit < bits; bit++)
        if (order & (1 << (first + bit))) value += delta.readUInt8(at++) * 256 ** bit;
      return value;
    };
    const start = order & 0x80 ? number(0, 4) : undefined;
    parts.push(
      start === undefined ? delta.subarray(at, (at += order)) : base.subarray(start, start + (number(4, 3) || 0x10000)),
    );
  }
  return Buffer.concat(parts);
}

function placeIn(index: Read, name: Buffer): number | undefined {
  const word = (offset: number): number => index(offset, 4).readUInt32BE();
  if (word(0) !== 0xff744f63) return undefined;
  const count = word(NAMES_START - 4);
  let [low, high] = [name[0] ? word(4 + name[0] * 4) : 0, word(8 + name[0]! * 4)];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    const order = name.compare(index(NAMES_START + middle * name.length, name.length));
    if (order === 0) {
      const offsets = NAMES_START + count * (name.length + 4);
      const short = word(offsets + middle * 4);
      return short < 2 ** 31 ? short : Number(index(offsets + count * 4 + (short - 2 ** 31) * 8, 8).readBigUInt64BE());
    }
    [low, high] = order < 0 ? [low, middle] : [middle + 1, high];
  }
  return undefined;
}

function objectAt(index: Read, pack: Read, offset: number, hashBytes: number, chain: number): GitObject {
  if (chain > MAX_CHAIN || offset < 0) throw new RangeError('a circle of deltas');
  const head = pack(offset, 64);
  let [at, byte] = [1, head.readUInt8(0)];
  const kind = (byte >> 4) & 7;
  let size = byte & 15;
  for (let factor = 16; byte & 0x80; factor *= 128) size += ((byte = head.readUInt8(at++)) & 0x7f) * factor;
  if (size > MAX_OBJECT_BYTES) throw new RangeError('too large');
  let base: number | undefined;
  if (kind === NAMED_DELTA) base = placeIn(index, head.subarray(at, (at += hashBytes))) ?? -1;
  if (kind === OFFSET_DELTA) {
    let back = (byte = head.readUInt8(at++)) & 0x7f;
    while (byte & 0x80) back = (back + 1) * 128 + ((byte = head.readUInt8(at++)) & 0x7f);
    base = offset - back;
  }
  const content = inflate(pack(offset + at, Math.ceil(size * 1.2) + 128));
  if (base === undefined) return { type: TYPES[kind] ?? '', content };
  const whole = objectAt(index, pack, base, hashBytes, chain + 1);
  return { type: whole.type, content: applyDelta(whole.content, content) };
}

/** Nothing for what is damaged. */
function unlessDamaged<T>(read: () => T | undefined): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof RangeError || String((error as { code?: string }).code).startsWith('Z_')) return undefined;
    throw error;
  }
}

export function packedObject(index: Read, pack: Read, id: string): GitObject | undefined {
  return unlessDamaged(() => {
    const offset = placeIn(index, Buffer.from(id, 'hex'));
    return offset === undefined ? undefined : objectAt(index, pack, offset, id.length / 2, 0);
  });
}

function looseObject(folder: string, id: string): GitObject | undefined {
  const file = join(folder, id.slice(0, 2), id.slice(2));
  const stats = lstat(file);
  if (!stats?.isFile() || stats.size > MAX_OBJECT_BYTES) return undefined;
  const bytes = unlessDamaged(() => inflate(fs.readFileSync(file)));
  return (
    bytes && { type: bytes.toString('latin1', 0, bytes.indexOf(' ')), content: bytes.subarray(bytes.indexOf(0) + 1) }
  );
}

/** Lends `use` a way to find an object by its id. One that is missing or damaged is nothing. */
export function withObjects<T>(folders: string[], use: (find: (id: string) => GitObject | undefined) => T): T {
  const descriptors: number[] = [];
  function open(file: string): Read {
    const fd = fs.openSync(file, 'r');
    descriptors.push(fd);
    return (offset, length) => {
      const bytes = Buffer.allocUnsafe(length);
      return bytes.subarray(0, fs.readSync(fd, bytes, 0, length, offset));
    };
  }
  try {
    const packs = folders
      .flatMap((folder) => listFolder(join(folder, 'pack')).map((name) => join(folder, 'pack', name)))
      .filter((file) => file.endsWith('.idx'))
      .map((file) => [file, file.replace(/idx$/, 'pack')] as const)
      .filter((pair) => pair.every((file) => lstat(file)?.isFile()))
      .map(([index, pack]) => [open(index), open(pack)] as const);
    return use((id) => {
      let found: GitObject | undefined;
      for (const [index, pack] of packs) found ??= packedObject(index, pack, id);
      for (const folder of folders) found ??= looseObject(folder, id);
      return found;
    });
  } finally {
    descriptors.forEach((fd) => fs.closeSync(fd));
  }
}
