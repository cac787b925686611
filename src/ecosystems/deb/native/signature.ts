/** Checks OpenPGP signatures with gpgv, as dpkg-source and uscan do. */
import { createHash } from 'node:crypto';
import type { FileContent } from '../../../../layers/sandbox/job.ts';
import type { Examiner, HostPaths } from '../../../contracts/inspector.ts';
import { script } from '../../../contracts/script.ts';
import { binaryKeyring, packetBody } from '../../keyrings.ts';
import gpgv from './gpgv.sh';

/** `unknown` has the id of a key that is in no keyring, or that gpgv cannot use. */
export type Verdict = 'good' | 'bad' | { unknown: string };

/** Of several signatures, one good one will do. A key that has expired since counts, and a revoked one does not. */
export function verdictOf(status: string): Verdict {
  const said = (words: string): string | undefined =>
    new RegExp(String.raw`^\[GNUPG:\] (?:${words}) (\w+)`, 'm').exec(status)?.[1];
  if (said('BADSIG|REVKEYSIG')) return 'bad';
  if (said('GOODSIG|EXPKEYSIG|EXPSIG')) return 'good';
  const unknown = said('ERRSIG');
  return unknown ? { unknown } : 'bad';
}

/** `signed` has the signature first. `keys` and `keyrings` are as keyrings.ts gives them. */
export async function verify(
  examiner: Examiner,
  signed: HostPaths,
  keys: Record<string, FileContent>,
  keyrings: HostPaths = {},
): Promise<Verdict> {
  const job = { script: script(gpgv), args: Object.keys(signed), files: keys };
  return verdictOf(
    await examiner.examine(`the signature of ${job.args.at(-1)}`, job, { ...signed, ...keyrings }, ['gpgv']),
  );
}

const HASHES: Record<number, string> = { 2: 'sha1', 8: 'sha256', 9: 'sha384', 10: 'sha512', 11: 'sha224' };

/** No more of a signature is read. */
const MAX_ARMOUR = 1 << 18;

/**
 * Tells, without its key, that a clear-signed text was changed: a signature holds its hash's first two bytes (RFC 4880,
 * 5.2.3). False says nothing: anyone can make those bytes fit, and only version 4 is read.
 */
export function isAltered(file: Buffer): boolean {
  const lines = file
    .toString('latin1')
    .split('\n')
    .map((line) => line.replace(/(?<![ \t\r])[ \t\r]+$/, ''));
  const start = lines.indexOf('', lines.indexOf('-----BEGIN PGP SIGNED MESSAGE-----'));
  const end = lines.indexOf('-----BEGIN PGP SIGNATURE-----', start);
  const armour = lines.slice(end).join('\n').slice(0, MAX_ARMOUR);
  const packet = packetBody(binaryKeyring(Buffer.from(armour, 'latin1')));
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
