/** A .dsc with its tarballs. */
import { basename } from 'node:path';
import { MplayerError } from '../../../../store/error.ts';
import type { Examiner } from '../../../contracts/inspector.ts';
import { script } from '../../../contracts/script.ts';
import type { Part, SourcePackageFormat } from '../../../contracts/source-package.ts';
import { badInput, readBytes, readText } from '../../../text/read.ts';
import { ADD_A_KEY, binaryKeyring, configuredKeys, hostKeyrings } from '../../keyrings.ts';
import { TOOLCHAIN, fieldIn } from '../syntax/control-file.ts';
import { isAltered, verify } from './signature.ts';

/** dpkg-source copies the upstream tarballs to /output, where a source tree has them, but not their signatures. */
const UNPACK = script(
  'dpkg-source --extract "$PACKAGES/$1" /output/source',
  `find "$PACKAGES" -name '*.orig*.asc' -exec cp -t /output {} +`,
);

function listed(text: string, field: string): string[][] {
  const [, ...lines] = fieldIn(text, field).split('\n');
  return lines.flatMap((line) => (line.trim() ? [line.trim().split(/\s+/)] : []));
}

/** The files that it names. */
export function parseDsc(text: string, file: string): Part[] {
  const sums = new Map(listed(text, 'Checksums-Sha256').map(([sum, , name]) => [name, sum!.toLowerCase()]));
  const names = listed(text, 'Files').map((words) => (words.length === 3 ? words[2]! : ''));
  if (names.length === 0 || names.some((name) => !/^\w[^/\0]{0,254}$/.test(name)))
    throw badInput(file, undefined, 'its Files field does not list plain file names', 'Make it with `dpkg-source -b`.');
  return [...new Set(names)].map((name) => ({ name, sha256: sums.get(name) }));
}

/** Where dpkg-source and dscverify look for an uploader's key. */
const UPLOADERS = ['keyring', 'maintainers', 'nonupload', 'tag2upload'].flatMap((name) =>
  ['gpg', 'pgp'].map((ending) => `/usr/share/keyrings/debian-${name}.${ending}`),
);

/** As with dpkg-source, one that is not signed, or signed by a stranger, is built. */
async function checkSignature(file: string, examiner: Examiner): Promise<void> {
  if (!/^\s*-----BEGIN PGP SIGNED MESSAGE-----/.test(readText(file))) return examiner.notice(`${file} is not signed`);
  const keys = configuredKeys(examiner.config, binaryKeyring);
  const verdict = await verify(examiner, { [basename(file)]: file }, keys, hostKeyrings(UPLOADERS));
  if (verdict === 'good') return;
  if (verdict === 'bad' || isAltered(readBytes(file)))
    throw new MplayerError('bad-signature', `${file} has a bad signature, or one by a revoked key`, {
      hint: 'Fetch it again. If you have changed it yourself, sign it again, or take the signature out.',
    });
  examiner.warn(
    `the signature of ${file} is not checked, because its key ${verdict.unknown} is unknown. Install debian-keyring, or ${ADD_A_KEY}`,
  );
}

export const dsc: SourcePackageFormat = {
  partsOf: (file) => [{ name: basename(file) }, ...parseDsc(readText(file), file)],
  toolchain: TOOLCHAIN,
  checkSignature,
  job: { script: UNPACK },
  upstream: 'project',
};
