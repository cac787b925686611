/** Tells, without its key, that a clear-signed text was changed: a signature holds its hash's first two bytes (RFC 4880, 5.2.3). */
import { createHash } from 'node:crypto';
import { binaryKeyring } from '../../keyrings.ts';

const HASHES: Record<number, string> = { 2: 'sha1', 8: 'sha256', 9: 'sha384', 10: 'sha512', 11: 'sha224' };

/** No more of a signature is read. */
const MAX_ARMOUR = 1 << 18;

/** The first packet, less its header, which has an old and a new form. */
function packetIn(armour: string): Buffer {
  const bytes = binaryKeyring(Buffer.from(armour.slice(0, MAX_ARMOUR), 'latin1'));
  const [tag = 0, first = 0] = bytes;
  return bytes.subarray(1 + (tag & 0x40 ? (first < 192 ? 1 : first < 224 ? 2 : 5) : 2 ** (tag & 3)));
}

/** False says nothing: anyone can make those bytes fit, and only version 4 is read. */
export function isAltered(file: Buffer): boolean {
  const lines = file
    .toString('latin1')
    .split('\n')
    .map((line) => line.replace(/(?<![ \t\r])[ \t\r]+$/, ''));
  const start = lines.indexOf('', lines.indexOf('-----BEGIN PGP SIGNED MESSAGE-----'));
  const end = lines.indexOf('-----BEGIN PGP SIGNATURE-----', start);
  const packet = packetIn(lines.slice(end).join('\n'));
  const lengthAt = (at: number): number => (packet[at] ?? 0) * 256 + (packet[at + 1] ?? 0);
  const [kind, hashed] = [HASHES[packet[3] ?? 0], 6 + lengthAt(4)];
  const stated = packet.subarray(hashed + 2 + lengthAt(hashed)).subarray(0, 2);
  if (packet[0] !== 4 || !kind || stated.length < 2) return false;
  const text = lines
    .slice(start + 1, end)
    .map((line) => line.replace(/^- /, ''))
    .join('\r\n');
  const trailer = Buffer.from([4, 255, 0, hashed >> 16, hashed >> 8, hashed]);
  const hash = createHash(kind).update(text, 'latin1').update(packet.subarray(0, hashed)).update(trailer).digest();
  return !hash.subarray(0, 2).equals(stated);
}
