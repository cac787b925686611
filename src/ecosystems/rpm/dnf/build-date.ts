import fs from 'node:fs';
import { withFile } from '../../../../store/files.ts';

const LEAD_BYTES = 96;
const HEADER_MAGIC = 0x8eade801;
/** The size of a header's preamble, and of each of its entries. */
const ENTRY_BYTES = 16;
const BUILDTIME = 1006;

/** When an .rpm was built. The file is a lead, a signature header padded to 8 bytes, and the main header. */
export function buildDate(file: string): number {
  return withFile(file, 'r', (fd) => {
    const read = (at: number, length: number): Buffer => {
      const bytes = Buffer.alloc(length);
      fs.readSync(fd, bytes, 0, length, at);
      return bytes;
    };
    const signature = read(LEAD_BYTES, ENTRY_BYTES);
    const start =
      LEAD_BYTES + ENTRY_BYTES * (1 + signature.readUInt32BE(8)) + Math.ceil(signature.readUInt32BE(12) / 8) * 8;
    const main = read(start, ENTRY_BYTES);
    // rpm itself reports a damaged file, in better words.
    if (main.readUInt32BE() !== HEADER_MAGIC) return 0;
    const entries = read(start + ENTRY_BYTES, ENTRY_BYTES * main.readUInt16BE(10));
    for (let at = 0; at < entries.length; at += ENTRY_BYTES) {
      if (entries.readUInt32BE(at) === BUILDTIME)
        return read(start + ENTRY_BYTES + entries.length + entries.readUInt32BE(at + 8), 4).readUInt32BE();
    }
    return 0;
  });
}
