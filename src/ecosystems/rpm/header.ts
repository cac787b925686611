/** Reads and signs an RPM. It is a lead, a header of signatures and digests, the main header, and the payload. */
import { statSync } from 'node:fs';
import type { PackageSigner, Signed } from '../../contracts/handover.ts';
import { withReader, type Read } from '../../package/elf.ts';
import { badInput } from '../../text/read.ts';
import { packetBody } from '../keyrings.ts';

const LEAD = 96;
const MAGIC = 0x8eade801;
/** rpm's own limits for a header. */
const [MOST_ENTRIES, MOST_BYTES] = [0xffff, 0x0fffffff];
const [REGION, DSA, RSA] = [62, 267, 268];
/** The other signatures that a package may come with: of header and payload together, and rpm 6's list. */
const OTHER_SIGNATURES = [278, 1002, 1005];
const BUILDTIME = 1006;
const INT32 = 4;
const BINARY = 7;
/** The bytes of a value, by its type. Types with none hold strings. */
const WIDTHS: Record<number, number> = { 1: 1, 2: 1, 3: 2, 4: 4, 5: 8, [BINARY]: 1 };

interface Entry {
  tag: number;
  type: number;
  count: number;
  data: Buffer;
}

export interface Headers {
  lead: Buffer;
  signatures: Entry[];
  main: Buffer;
  mainStart: number;
}

function headerAt(read: Read, start: number, size: number): Buffer | undefined {
  const intro = read(start, 16);
  if (intro.length < 16 || intro.readUInt32BE(0) !== MAGIC) return undefined;
  const [entries, bytes] = [intro.readUInt32BE(8), intro.readUInt32BE(12)];
  const length = 16 + 16 * entries + bytes;
  return entries <= MOST_ENTRIES && bytes <= MOST_BYTES && start + length <= size ? read(start, length) : undefined;
}

function entriesOf(header: Buffer): Entry[] {
  const store = header.subarray(16 + 16 * header.readUInt32BE(8));
  return Array.from({ length: header.readUInt32BE(8) }, (_, row) => {
    const field = (at: number): number => header.readUInt32BE(16 + 16 * row + at);
    const [tag, type, offset, count] = [field(0), field(4), field(8), field(12)];
    let end = offset + count * (WIDTHS[type] ?? 0);
    for (let left = WIDTHS[type] ? 0 : count; left > 0 && end < store.length; left--)
      end = store.indexOf(0, end) + 1 || store.length;
    return { tag, type, count, data: store.subarray(offset, end) };
  });
}

/** Nothing for a file that is no RPM. */
export function parseHeaders(read: Read, size: number): Headers | undefined {
  const first = headerAt(read, LEAD, size);
  const mainStart = LEAD + Math.ceil((first?.length ?? 0) / 8) * 8;
  const main = first && headerAt(read, mainStart, size);
  return main && { lead: read(0, LEAD), signatures: entriesOf(first), main, mainStart };
}

export function headersOf(file: string): Headers | undefined {
  return withReader(Buffer.from(file), (read) => parseHeaders(read, statSync(file).size));
}

/** Gives the first value of a tag in a main header, as text. It is empty for one that the header lacks. */
export function tagsIn(main: Buffer): (tag: number) => string {
  const entries = entriesOf(main);
  return (wanted) => {
    const { type, data } = entries.find(({ tag }) => tag === wanted) ?? {};
    if (!data || data.length < (WIDTHS[type!] ?? 0)) return '';
    return type === INT32 ? String(data.readUInt32BE()) : data.toString().split('\0')[0]!;
  };
}

/** rpm itself reports a damaged file, in better words. */
export function buildDate(file: string): number {
  const main = headersOf(file)?.main;
  return (main && Number(tagsIn(main)(BUILDTIME))) || 0;
}

function numbers(...values: number[]): Buffer {
  return Buffer.from(Int32Array.from(values).buffer).swap32();
}

/** One region holds all the entries, by their tags. Its own comes first in the index and last in the store. */
function encodeHeader(entries: Entry[]): Buffer {
  const [index, store]: [Buffer[], Buffer[]] = [[], []];
  let offset = 0;
  for (const { tag, type, count, data } of entries.toSorted((a, b) => a.tag - b.tag)) {
    const gap = -offset & ((WIDTHS[type] ?? 1) - 1);
    index.push(numbers(tag, type, offset + gap, count));
    store.push(Buffer.alloc(gap), data);
    offset += gap + data.length;
  }
  const rows = entries.length + 1;
  const [intro, region] = [numbers(MAGIC, 0, rows, offset + 16), numbers(REGION, BINARY, offset, 16)];
  return Buffer.concat([
    intro,
    region,
    ...index,
    ...store,
    numbers(REGION, BINARY, -16 * rows, 16),
    Buffer.alloc(-offset & 7),
  ]);
}

/** A signature starts with its version, its type and the key's algorithm. */
const isRsa = (packet: Buffer): boolean => [1, 3].includes(packetBody(packet)[2]!);

/**
 * Adds an OpenPGP signature, as rpmsign does. That program would need gpg and the user's agent beside it, and no
 * container gets those. The signature is of the main header, which has the payload's digest.
 */
export const signRpms: PackageSigner = async (files, sign) => {
  const signed: Signed[] = [];
  for (const { name, file } of files.filter((one) => one.name.endsWith('.rpm'))) {
    const headers = headersOf(file);
    if (!headers) throw badInput(name, undefined, 'the build made this file, but it is no RPM', 'Correct the build.');
    const data = await sign(headers.main, 'binary');
    const kept = headers.signatures.filter(({ tag }) => ![REGION, DSA, RSA, ...OTHER_SIGNATURES].includes(tag));
    const header = encodeHeader([...kept, { tag: isRsa(data) ? RSA : DSA, type: BINARY, count: data.length, data }]);
    signed.push({ name, bytes: Buffer.concat([headers.lead, header]), restFrom: headers.mainStart });
  }
  return signed;
};
