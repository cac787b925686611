/** Files with holes, as GNU tar and bsdtar write them. mplayer reads them, and writes none. */
import { BLOCK, badTar, type PaxRecords } from './header.ts';

export interface Sparse {
  /** The file's whole length. */
  size: number;
  /** The offset and the length of each stored piece, in turn. */
  map: number[];
  /** How many bytes of the entry's content the map took. */
  used: number;
}

type NextBlock = () => Promise<Buffer>;

const MOST_NUMBERS = 1 << 20;
const ZEROS = Buffer.alloc(1 << 20);

function numberAt(block: Buffer, at: number): number {
  return block[at] === 0x80
    ? Number(block.readBigUInt64BE(at + 4))
    : parseInt(block.toString('latin1', at, at + 12), 8);
}

/** The header holds four pieces, and each further block 21. A flag after them says that a block follows. */
async function gnuMap(header: Buffer, next: NextBlock): Promise<Sparse> {
  const map: number[] = [];
  for (
    let [block, at, end] = [header, 386, 482];
    map.length < MOST_NUMBERS;
    [block, at, end] = [await next(), 0, 504]
  ) {
    for (; at < end && block[at] !== 0; at += 12) map.push(numberAt(block, at));
    if (block[end] === 0) return { size: numberAt(header, 483), map, used: 0 };
  }
  throw badTar('a sparse file has too many pieces');
}

/** The content starts with lines: the number of pieces, then their numbers. */
async function inlineMap(size: number, next: NextBlock): Promise<Sparse> {
  const numbers: number[] = [];
  for (let used = BLOCK, rest = ''; numbers.length < MOST_NUMBERS && rest.length < 32; used += BLOCK) {
    const lines = (rest + (await next()).toString('latin1')).split('\n');
    rest = lines.pop()!;
    numbers.push(...lines.map(Number));
    if (numbers.length > 2 * numbers[0]!) return { size, map: numbers.slice(1, 2 * numbers[0]! + 1), used };
  }
  throw badTar('the map of a sparse file is malformed');
}

export function isGnuSparse(header: Buffer): boolean {
  return header[156] === 'S'.charCodeAt(0);
}

/** Reads an entry's map, when it has one. `stored` is the length of its content in the tar. */
export async function readSparse(
  header: Buffer,
  pax: PaxRecords,
  stored: number,
  next: NextBlock,
): Promise<Sparse | undefined> {
  const [listed, size] = [pax.get('GNU.sparse.map'), pax.get('GNU.sparse.realsize') ?? pax.get('GNU.sparse.size')];
  if (!isGnuSparse(header) && size === undefined) return undefined;
  let sparse: Sparse = { size: Number(size), map: listed?.split(',').map(Number) ?? [], used: 0 };
  if (isGnuSparse(header)) sparse = await gnuMap(header, next);
  else if (pax.get('GNU.sparse.major') === '1') sparse = await inlineMap(Number(size), next);
  let [end, total] = [0, sparse.used];
  for (let at = 0; at < sparse.map.length; at += 2) {
    const [offset, length] = [sparse.map[at]!, sparse.map[at + 1]!];
    [end, total] = [offset >= end && length >= 0 ? offset + length : NaN, total + length];
  }
  if (![sparse.size, ...sparse.map].every(Number.isSafeInteger) || !(end <= sparse.size) || total !== stored)
    throw badTar('the map of a sparse file is malformed, or is in the format 0.0');
  return sparse;
}

/** The whole file, with zeros for its holes. */
export async function* expand(
  { size, map }: Sparse,
  read: (length: number) => AsyncIterable<Buffer>,
): AsyncGenerator<Buffer> {
  for (let at = 0, position = 0; at <= map.length; at += 2) {
    const [offset = size, length = 0] = [map[at], map[at + 1]];
    for (; position < offset; position += ZEROS.length) yield ZEROS.subarray(0, offset - position);
    yield* read(length);
    position = offset + length;
  }
}
