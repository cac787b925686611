/** Reads the names in git's index, as gitformat-index(5) describes it: versions 2 to 4, split or not, with any hash. */
import type { Bytes } from '../../../layers/tree/entry.ts';
import { badInput } from '../../text/read.ts';

export const MAX_INDEX_BYTES = 256 << 20;
const MAX_NAME_BYTES = 4096;

const STAT_BYTES = 40;
const EXTENDED = 0x4000;
const SKIP_WORKTREE = 0x4000;
const ASSUME_UNCHANGED = 0x8000;

export interface Tracked {
  path: Bytes;
  /** git does not look at the file: it lies outside a sparse checkout, or is taken to be unchanged. */
  unwatched: boolean;
}

export interface Index {
  entries: Tracked[];
  /** A split index names the file that has its other entries, and tells which of those are gone. */
  shared?: { name: string; isDeleted(place: number): boolean };
}

/** An EWAH bitmap: each marker word stands for a run of equal words, and counts the literal words after it. */
function bitmapIn(bytes: Buffer): (place: number) => boolean {
  const spans: { end: number; bit: boolean; literals?: number }[] = [];
  for (let at = 8, end = 0; at < 8 + bytes.readUInt32BE(4) * 8;) {
    const marker = bytes.readBigUInt64BE(at);
    const [run, literals] = [Number((marker >> 1n) & 0xffffffffn), Number(marker >> 33n)];
    spans.push({ end: (end += run * 64), bit: (marker & 1n) === 1n });
    spans.push({ end: (end += literals * 64), bit: false, literals: at + 8 });
    at += 8 + literals * 8;
  }
  let next = 0;
  // Places are asked for in order.
  return (place) => {
    while (next < spans.length && spans[next]!.end <= place) next++;
    const span = spans[next];
    if (span?.literals === undefined) return span?.bit ?? false;
    const offset = place - spans[next - 1]!.end;
    return (((bytes[span.literals + (offset >> 6) * 8 + 7 - ((offset & 63) >> 3)] ?? 0) >> (offset & 7)) & 1) === 1;
  };
}

function read(bytes: Buffer, hashBytes: number): Index {
  const version = bytes.readUInt32BE(4);
  if (bytes.toString('latin1', 0, 4) !== 'DIRC' || version < 2 || version > 4) throw new RangeError();
  const entries: Tracked[] = [];
  let [at, path, total] = [12, '', 0];
  for (let left = bytes.readUInt32BE(8); left > 0; left--) {
    const start = at;
    at += STAT_BYTES + hashBytes + 2;
    const flags = bytes.readUInt16BE(at - 2);
    const more = flags & EXTENDED ? bytes.readUInt16BE((at += 2) - 2) : 0;
    let shed = path.length;
    if (version === 4) {
      // A name is the one before it, less some bytes, and then the rest.
      for (shed = bytes.readUInt8(at) & 0x7f; bytes.readUInt8(at++) & 0x80;)
        shed = (shed + 1) * 128 + (bytes.readUInt8(at) & 0x7f);
    }
    const end = bytes.indexOf(0, at);
    if (end < 0 || shed > path.length) throw new RangeError();
    path = path.slice(0, path.length - shed) + bytes.toString('latin1', at, end);
    if (path.length > MAX_NAME_BYTES || (total += path.length) > MAX_INDEX_BYTES) throw new RangeError();
    at = version === 4 ? end + 1 : start + ((end - start + 8) & ~7);
    // In a split index, an entry without a name only renews one of the shared file's.
    if (path) entries.push({ path, unwatched: Boolean(flags & ASSUME_UNCHANGED || more & SKIP_WORKTREE) });
  }
  for (; at < bytes.length - hashBytes; at += 8 + bytes.readUInt32BE(at + 4)) {
    if (bytes.toString('latin1', at, at + 4) !== 'link') continue;
    const link = bytes.subarray(at + 8, at + 8 + bytes.readUInt32BE(at + 4));
    const hash = link.toString('hex', 0, hashBytes);
    const isDeleted = link.length > hashBytes ? bitmapIn(link.subarray(hashBytes)) : () => false;
    if (/[^0]/.test(hash)) return { entries, shared: { name: `sharedindex.${hash}`, isDeleted } };
  }
  if (at !== bytes.length - hashBytes) throw new RangeError();
  return { entries };
}

export function parseIndex(bytes: Buffer, hashBytes: number, file: string): Index {
  try {
    return read(bytes, hashBytes);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw badInput(file, undefined, "this is not git's index, or it is damaged", 'Delete it, and run `git reset`.');
  }
}
