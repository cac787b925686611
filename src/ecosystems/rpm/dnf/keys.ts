/** The keys that may sign a repository, and the check of its lists and packages against them. */
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { FILES } from '../../../../layers/sandbox/job.ts';
import { MplayerError } from '../../../../store/error.ts';
import { listFolder, readStart, readTextIfPresent } from '../../../../store/files.ts';
import type { ManagerWork, Package, StagedPackage } from '../../../contracts/manager.ts';
import { script } from '../../../contracts/script.ts';
import { withoutCredentials } from '../../../net/url.ts';
import { someOf } from '../../../text/words.ts';
import { readKeyring } from '../../keyrings.ts';
import { fetchBytes, newFolder, succeeds } from '../../manager-jobs.ts';
import { isUrl } from './extra-source.ts';
import keysScript from './keys.sh';
import { fetchRepomd } from './repodata.ts';
import {
  hasOwnKeys,
  isUnchecked,
  repositoriesOf,
  type DnfSetup,
  type ExtraSource,
  type PackagedKeys,
} from './setup.ts';

const MAX_KEY_BYTES = 1 << 20;

const folderOf = ({ tools }: ManagerWork, name: string): string =>
  join(tools!.path, 'usr/share/distribution-gpg-keys', name);

/** The names of the files in one folder of distribution-gpg-keys. */
export function packagedNames(work: ManagerWork, folder: string): string[] {
  return listFolder(folderOf(work, folder));
}

function packaged(work: ManagerWork, keys: PackagedKeys): Buffer[] {
  const names = keys.choose(packagedNames(work, keys.folder));
  return names.map((name) => fs.readFileSync(join(folderOf(work, keys.folder), name)));
}

export function noKey(what: string, type: string, published?: string): MplayerError {
  return new MplayerError('no-keyring', `The tools root has no key for ${what}`, {
    hint: `Run \`mplayer update\` for newer keys, or ${published ? `get the key from ${published} and name it` : 'name the key'} with \`keyring: ${type} FILE\`.`,
  });
}

/** The keys of the distribution's own repositories, and of extra ones that name none. There may be none. */
export function sharedKeys(work: ManagerWork, { vendor, extras, keyrings }: DnfSetup): Buffer[] {
  // Configured keys replace the vendor's, unless they may be there for an extra repository.
  if (keyrings.length > 0 && extras.every((extra) => hasOwnKeys(extra) || isUnchecked(extra))) return keyrings;
  return [...packaged(work, vendor.keys), ...keyrings];
}

export async function ownKeys(work: ManagerWork, extra: ExtraSource): Promise<Buffer[] | undefined> {
  const { key, knownKeys } = extra;
  if (!knownKeys) return key ? [await keyAt(work, key)] : undefined;
  if (Array.isArray(knownKeys)) return knownKeys.map(readKeyring);
  const choose = (names: string[]): string[] => names.filter((name) => name === knownKeys.name);
  const keys = packaged(work, { folder: knownKeys.folder, choose });
  if (keys.length === 0) throw noKey(withoutCredentials(extra.url), extra.name!);
  return keys;
}

async function keyAt(work: ManagerWork, key: string): Promise<Buffer> {
  if (!isUrl(key)) return readKeyring(key);
  if (key.startsWith('http:'))
    work.warn(
      `The key ${withoutCredentials(key)} is fetched without TLS, so whoever can change the packages can change it too`,
    );
  const bytes = await fetchBytes(work, key, MAX_KEY_BYTES);
  if (bytes) return bytes;
  throw new MplayerError('no-keyring', `There is no key at ${withoutCredentials(key)}`, {
    hint: 'Correct gpgkey= in its repository: line.',
  });
}

const REFUSED = 'Refused for want of a good signature by a trusted key';

/** Older releases' keys certify themselves with SHA-1. That needs no resistance to collisions; signatures on packages still do. */
const POLICY = '[hash_algorithms]\nsha1.second_preimage_resistance = "always"\n';

function keyHint({ triplet, vendor }: DnfSetup): string {
  const published = vendor.succession ? ` A new release's key is at ${vendor.succession.published}.` : '';
  return `Check the mirror. Name the distribution's key with \`keyring: ${triplet.type} FILE\`, and a repository's with gpgkey= in its line.${published}`;
}

/** A package's fifth byte is 3 in rpm 4's format, and 4 in rpm 6's. */
function hasNewFormat(file: string): boolean {
  return readStart(file, 5)[4] === 4;
}

/** Checks the repomd.xml in `folder` against the keys there. */
export async function authenticateLists(
  work: ManagerWork,
  setup: DnfSetup,
  url: string,
  folder: string,
): Promise<void> {
  const signed = await fetchRepomd(work, url, folder, 'repomd.xml.asc');
  if (signed && (await succeeds(work, { script: script(keysScript, 'check_lists') }, { index: folder }))) return;
  throw new MplayerError('bad-signature', `${REFUSED}: the lists of ${withoutCredentials(url)}`, {
    hint: keyHint(setup),
  });
}

/** Fedora signs its packages and not its lists, so each file is checked before it is installed. */
export async function authenticate(
  work: ManagerWork,
  setup: DnfSetup,
  index: { path: string },
  packages: StagedPackage[],
): Promise<void> {
  const folder = newFolder(work);
  const repositories = repositoriesOf(index);
  const files = new Map<string, Package>();
  for (const item of packages.filter(({ origin }) => origin)) {
    const number = repositories.findIndex(({ repository }) => repository === item.origin!.repository);
    // Only a lock file names a repository that the index lacks.
    if (!repositories[number]?.keys.length) continue;
    const file = `${number}/${basename(item.file)}`;
    fs.mkdirSync(join(folder, String(number)), { recursive: true });
    fs.linkSync(item.file, join(folder, file));
    files.set(file, item);
  }
  if (files.size === 0) return;

  const job = {
    script: script(keysScript, 'check_packages'),
    files: { policy: POLICY },
    env: { SEQUOIA_CRYPTO_POLICY: `${FILES}/policy` },
  };
  if (await succeeds(work, job, { output: folder, index: index.path })) return;
  const hint = keyHint(setup);
  const verdicts = readTextIfPresent(join(folder, 'verdicts'));
  if (verdicts === undefined)
    throw new MplayerError('no-keyring', 'rpm cannot import a keyring: it is not an OpenPGP public key', { hint });
  const refused = [...files].filter(([file]) => !verdicts.includes(`${file}: digests signatures OK\n`));
  const names = refused.map(([, { name, version }]) => `${name} ${version}`);
  const remark = refused.some(([file]) => hasNewFormat(join(folder, file)))
    ? " A package in rpm 6's format can be checked only if it was signed with `rpmsign --rpmv4`."
    : '';
  throw new MplayerError('bad-signature', `${REFUSED}: ${someOf(names, 5)}`, { hint: hint + remark });
}
