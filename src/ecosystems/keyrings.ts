import { MplayerError } from '../../store/error.ts';
import { stat } from '../../store/files.ts';
import { readBytes } from '../text/read.ts';

export function readKeyring(file: string): Buffer {
  if (stat(file)) return readBytes(file);
  throw new MplayerError('no-keyring', `The keyring ${file} does not exist`, {
    hint: 'Correct its line in the configuration. Signatures are always checked.',
  });
}

export function isArmoured(keyring: Buffer): boolean {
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
