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
import { isUnchecked, type DnfSetup, type ExtraSource } from './setup.ts';

const MAX_KEY_BYTES = 1 << 20;

/** The keys of the distribution's own repositories, and of extra ones that name none. */
export function sharedKeys({ tools }: ManagerContext, { triplet, vendor, extras, keyrings }: DnfSetup): Buffer[] {
  // Configured keys replace the vendor's, unless they may be there for an extra repository.
  if (keyrings.length > 0 && extras.every((extra) => extra.key ?? isUnchecked(extra))) return keyrings;
  const folder = join(tools!.path, 'usr/share/distribution-gpg-keys', vendor.keyFolder);
  const keys = [
    ...vendor.chooseKeys(listFolder(folder)).map((name) => fs.readFileSync(join(folder, name))),
    ...keyrings,
  ];
  if (keys.length > 0) return keys;
  throw new MplayerError('no-keyring', `The tools root has no key for ${triplet.type} ${triplet.release}`, {
    hint: `Run \`mplayer update\` for newer keys, or name the key with \`keyring: ${triplet.type} FILE\`.`,
  });
}

export async function ownKey(work: Work, context: ManagerContext, { key }: ExtraSource): Promise<Buffer | undefined> {
  if (!key) return undefined;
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
