/** Finds the keys that may sign a repository's packages. */
import fs from 'node:fs';
import { join } from 'node:path';
import type { Work } from '../../../../layers/work/work.ts';
import { MplayerError } from '../../../../store/error.ts';
import { listFolder } from '../../../../store/files.ts';
import type { ManagerContext } from '../../../contracts/manager.ts';
import { download } from '../../../net/download.ts';
import { withoutCredentials } from '../../../net/url.ts';
import { readKeyring } from '../../keyrings.ts';
import { isUrl } from './extra-source.ts';
import { hasOwnKeys, isUnchecked, type DnfSetup, type ExtraSource, type PackagedKeys } from './setup.ts';

const MAX_KEY_BYTES = 1 << 20;

const folderOf = ({ tools }: ManagerContext, name: string): string =>
  join(tools!.path, 'usr/share/distribution-gpg-keys', name);

/** The names of the files in one folder of distribution-gpg-keys. */
export function packagedNames(context: ManagerContext, folder: string): string[] {
  return listFolder(folderOf(context, folder));
}

function packaged(context: ManagerContext, keys: PackagedKeys): Buffer[] {
  const names = keys.choose(packagedNames(context, keys.folder));
  return names.map((name) => fs.readFileSync(join(folderOf(context, keys.folder), name)));
}

export function noKey(what: string, type: string, published?: string): MplayerError {
  return new MplayerError('no-keyring', `The tools root has no key for ${what}`, {
    hint: `Run \`mplayer update\` for newer keys, or ${published ? `get the key from ${published} and name it` : 'name the key'} with \`keyring: ${type} FILE\`.`,
  });
}

/** The keys of the distribution's own repositories, and of extra ones that name none. There may be none. */
export function sharedKeys(context: ManagerContext, { vendor, extras, keyrings }: DnfSetup): Buffer[] {
  // Configured keys replace the vendor's, unless they may be there for an extra repository.
  if (keyrings.length > 0 && extras.every((extra) => hasOwnKeys(extra) || isUnchecked(extra))) return keyrings;
  return [...packaged(context, vendor.keys), ...keyrings];
}

export async function ownKeys(work: Work, context: ManagerContext, extra: ExtraSource): Promise<Buffer[] | undefined> {
  const { key, knownKeys } = extra;
  if (!knownKeys) return key ? [await keyAt(work, context, key)] : undefined;
  if (Array.isArray(knownKeys)) return knownKeys.map(readKeyring);
  const choose = (names: string[]): string[] => names.filter((name) => name === knownKeys.name);
  const keys = packaged(context, { folder: knownKeys.folder, choose });
  if (keys.length === 0) throw noKey(withoutCredentials(extra.url), extra.name!);
  return keys;
}

async function keyAt(work: Work, context: ManagerContext, key: string): Promise<Buffer> {
  if (!isUrl(key)) return readKeyring(key);
  if (key.startsWith('http:'))
    context.warn(
      `The key ${withoutCredentials(key)} is fetched without TLS, so whoever can change the packages can change it too`,
    );
  const file = join(fs.mkdtempSync(join(work.folder, 'key')), 'key');
  if (await download(key, file, { ...context.transfer, maxBytes: MAX_KEY_BYTES })) return fs.readFileSync(file);
  throw new MplayerError('no-keyring', `There is no key at ${withoutCredentials(key)}`, {
    hint: 'Correct gpgkey= in its repository: line.',
  });
}
