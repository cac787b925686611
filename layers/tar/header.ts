/** Entries as tar headers and back: tar-stream's ustar blocks, plus PAX records for what those cannot hold. */
import { decode, encode, type Header } from '../../node_modules/tar-stream/headers.js';
import { MplayerError } from '../../store/error.ts';
import { OPAQUE_MARKER, WHITEOUT_PREFIX, childOf, splitPath, type Bytes, type Entry } from '../tree/entry.ts';

export type { Header };
export type PaxRecords = Map<string, Bytes>;

export const BLOCK = 512;
export const XATTR_RECORD = 'SCHILY.xattr.';

/** The largest id that tar-stream writes in a header. */
const MAX_ID = 0o777777;
const FIXED = { mode: 0, uid: 0, gid: 0, mtime: 0, size: 0 };

export class BadTar extends MplayerError {
  constructor(readonly why: string) {
    super('bad-tar', `Cannot unpack the archive: ${why}`, { hint: 'Make it again with `tar --format=posix`.' });
  }
}

export const badTar = (why: string): MplayerError => new BadTar(why);

export function padding(size: number): number {
  return (BLOCK - (size % BLOCK)) % BLOCK;
}

/** A record starts with its own length, digits included. */
function paxRecord([name, value]: [string, Bytes]): Bytes {
  const body = ` ${name}=${value}\n`;
  const digits = String(body.length + String(body.length).length).length;
  return `${body.length + digits}${body}`;
}

export function decodePax(body: Buffer): PaxRecords {
  const records: PaxRecords = new Map();
  for (let text = body.toString('latin1'); text !== '';) {
    const head = /^(\d+) ([^=]+)=/.exec(text);
    const length = Number(head?.[1]);
    if (!head || length <= head[0].length || length > text.length) throw badTar('an extended header is malformed');
    records.set(head[2]!, text.slice(head[0].length, length - 1));
    text = text.slice(length);
  }
  return records;
}

export function decodeHeader(block: Buffer): Header | null {
  try {
    return decode(block, 'latin1', true);
  } catch {
    throw badTar('it is damaged, or is not a tar');
  }
}

function encodeOne(entry: Entry): Buffer {
  const pax: PaxRecords = new Map();
  const text = (record: string, value: Bytes): string => {
    if (/^[ -~]{0,100}$/.test(value)) return value;
    pax.set(record, value);
    return value
      .slice(0, 100)
      .replace(/[^ -~]/g, '_')
      .replace(/\/$/, '_');
  };
  const id = (record: string, value: number): number => {
    if (value <= MAX_ID) return value;
    pax.set(record, String(value));
    return 0;
  };
  const header: Header = {
    name: text('path', entry.type === 'directory' ? `${entry.path}/` : entry.path),
    linkname: text('linkpath', entry.target ?? ''),
    type: entry.type,
    mode: entry.mode,
    uid: id('uid', entry.uid),
    gid: id('gid', entry.gid),
    size: entry.size,
    mtime: new Date(entry.mtime * 1000),
    devmajor: entry.device?.[0],
    devminor: entry.device?.[1],
  };
  for (const [name, value] of Object.entries(entry.xattrs ?? {})) {
    // GNU tar's escapes: a record's name ends at the first equals sign.
    pax.set(XATTR_RECORD + name.replaceAll('%', '%25').replaceAll('=', '%3D'), value);
  }
  if (pax.size === 0) return encode(header)!;
  const body = Buffer.from([...pax].map(paxRecord).join(''), 'latin1');
  const paxHeader = encode({ ...FIXED, name: 'PaxHeader', type: 'pax-header', size: body.length, mtime: new Date(0) })!;
  return Buffer.concat([paxHeader, body, Buffer.alloc(padding(body.length)), encode(header)!]);
}

/** The bytes that come before an entry's content in the canonical tar. */
export function encodeEntry(entry: Entry): Buffer {
  const marker = (folder: Bytes, name: Bytes): Buffer =>
    encodeOne({ ...FIXED, type: 'file', path: childOf(folder, name) });
  if (entry.type === 'whiteout') {
    const [folder, name] = splitPath(entry.path);
    return marker(folder, WHITEOUT_PREFIX + name);
  }
  return entry.opaque ? Buffer.concat([encodeOne(entry), marker(entry.path, OPAQUE_MARKER)]) : encodeOne(entry);
}
