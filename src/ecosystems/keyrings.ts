/** OpenPGP keyrings: their two forms, and those that signed sources and source packages are checked against. */
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileContent, type FileContent } from '../../layers/sandbox/job.ts';
import { MplayerError } from '../../store/error.ts';
import { stat } from '../../store/files.ts';
import type { Config } from '../config/config.ts';
import type { HostPaths } from '../contracts/inspector.ts';
import { usersHome } from '../host.ts';
import { readBytes } from '../text/read.ts';

export function readKeyring(file: string): Buffer {
  if (stat(file)) return readBytes(file);
  throw new MplayerError('no-keyring', `The keyring ${file} does not exist`, {
    hint: 'Correct its line in the configuration. Signatures are always checked.',
  });
}

function isArmoured(keyring: Buffer): boolean {
  return keyring.includes('-----BEGIN PGP');
}

/** A keyring in the only form that gpgv reads. */
export function binaryKeyring(keyring: Buffer): Buffer {
  if (!isArmoured(keyring)) return keyring;
  const blocks = keyring.toString('latin1').split('-----BEGIN PGP').slice(1);
  // Headers have a colon, and the checksum starts with an equals sign.
  const base64 = (block: string): string[] =>
    block.split('-----END')[0]!.match(/^[ \t]*[A-Za-z0-9+/][A-Za-z0-9+/=]*[ \t]*$/gm) ?? [];
  return Buffer.concat(blocks.map((block) => Buffer.from(base64(block.replace(/.*/, '')).join(''), 'base64')));
}

/** What follows the header of the first OpenPGP packet, which has an old and a new form. */
export function packetBody(bytes: Buffer): Buffer {
  const [tag = 0, first = 0] = bytes;
  return bytes.subarray(1 + (tag & 0x40 ? (first < 192 ? 1 : first < 224 ? 2 : 5) : 2 ** (tag & 3)));
}

function crc24(bytes: Buffer): Buffer {
  let crc = 0xb704ce;
  for (const byte of bytes) {
    crc ^= byte << 16;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x800000 ? 0x1864cfb : 0);
  }
  return Buffer.from([crc >> 16, crc >> 8, crc]);
}

/** rpm imports keys only in ASCII armour. */
export function armoured(key: Buffer): Buffer {
  if (isArmoured(key)) return key;
  const body = key.toString('base64').replace(/.{1,64}/g, '$&\n');
  return Buffer.from(
    `-----BEGIN PGP PUBLIC KEY BLOCK-----\n\n${body}=${crc24(key).toString('base64')}\n-----END PGP PUBLIC KEY BLOCK-----\n`,
  );
}

export const ADD_A_KEY = 'name its file with `keyring: upstream FILE` in the configuration';

/** Those of the `keyring: upstream` lines, as a job's files `key.NUMBER`, in the form that its tool reads. */
export function configuredKeys({ keyrings }: Config, form: (key: Buffer) => Buffer): Record<string, FileContent> {
  const files = keyrings.upstream ?? [];
  return Object.fromEntries(files.map((file, number) => [`key.${number}`, fileContent(form(readKeyring(file)))]));
}

/** The public keyrings of the user's gpg and gpgv, and those of `more` that exist, as `keyring.NUMBER`. */
export function hostKeyrings(more: string[] = []): HostPaths {
  const { GNUPGHOME } = process.env;
  const folders = GNUPGHOME ? [resolve(GNUPGHOME)] : [homedir(), usersHome()].map((home) => join(home, '.gnupg'));
  const own = folders.flatMap((folder) =>
    ['pubring.kbx', 'pubring.gpg', 'trustedkeys.kbx', 'trustedkeys.gpg'].map((name) => join(folder, name)),
  );
  const files = [...new Set([...own, ...more])].filter((file) => stat(file)?.isFile());
  return Object.fromEntries(files.map((file, number) => [`keyring.${number}`, file]));
}

/** One block for each. */
export const armouredKeys = (keys: { armoured: string }[]): string => keys.map((key) => key.armoured).join('');
