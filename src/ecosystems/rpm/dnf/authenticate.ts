/** Fedora signs its packages and not its lists, so each file is checked before it is installed. */
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { FILES } from '../../../../layers/sandbox/job.ts';
import { runJob } from '../../../../layers/sandbox/run-job.ts';
import type { Work } from '../../../../layers/work/work.ts';
import { MplayerError } from '../../../../store/error.ts';
import { readTextIfPresent } from '../../../../store/files.ts';
import { withoutCredentials } from '../../../net/url.ts';
import { someOf } from '../../../text/words.ts';
import type { Triplet } from '../../../triplet.ts';
import type { ManagerContext, Package, StagedPackage } from '../../../contracts/manager.ts';
import { fetchRepomd } from './repodata.ts';
import { INDEX, OUTPUT, repositoriesOf, type DnfSetup } from './setup.ts';

const REFUSED = 'Refused for want of a good signature by a trusted key';

/** Older releases' keys certify themselves with SHA-1. That needs no resistance to collisions; signatures on packages still do. */
const POLICY = '[hash_algorithms]\nsha1.second_preimage_resistance = "always"\n';

/** Each repository has a keyring of its own. At rpm's default level, an unsigned package would pass. */
const SCRIPT = `
cd ${OUTPUT}
for number in *; do
  keys=(rpmkeys --dbpath "/tmp/keys$number" --define '_pkgverify_level all')
  "\${keys[@]}" --import ${INDEX}/"$number"/key*.asc
  "\${keys[@]}" --checksig "$number"/*.rpm | tee -a /tmp/verdicts || touch /tmp/refused
done
mv /tmp/verdicts .
[ ! -e /tmp/refused ]
`;

const LISTS_SCRIPT = `
cd ${INDEX}
for key in key*.asc; do gpg --dearmor < "$key"; done > /tmp/keys.gpg
gpgv --keyring /tmp/keys.gpg repomd.xml.asc repomd.xml
`;

function keyHint(triplet: Triplet): string {
  return `Check the mirror. Name the distribution's key with \`keyring: ${triplet.type} FILE\`, and a repository's with gpgkey= in its line.`;
}

/** Checks the repomd.xml in `folder` against the keys there. */
export async function authenticateLists(
  work: Work,
  { tools, transfer }: ManagerContext,
  { triplet }: DnfSetup,
  url: string,
  folder: string,
): Promise<void> {
  const sandbox = { stack: [tools!], binds: [{ host: folder, guest: INDEX }] };
  const signed = await fetchRepomd(url, folder, transfer, 'repomd.xml.asc');
  if (signed && (await runJob(work, { script: LISTS_SCRIPT }, sandbox)).status === 0) return;
  throw new MplayerError('bad-signature', `${REFUSED}: the lists of ${withoutCredentials(url)}`, {
    hint: keyHint(triplet),
  });
}

export async function authenticate(
  work: Work,
  { tools }: ManagerContext,
  { triplet }: DnfSetup,
  index: { path: string },
  packages: StagedPackage[],
): Promise<void> {
  const folder = fs.mkdtempSync(join(work.folder, 'signed'));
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

  const job = { script: SCRIPT, files: { policy: POLICY }, env: { SEQUOIA_CRYPTO_POLICY: `${FILES}/policy` } };
  const binds = [
    { host: index.path, guest: INDEX },
    { host: folder, guest: OUTPUT, writable: true },
  ];
  if ((await runJob(work, job, { stack: [tools!], binds })).status === 0) return;
  const hint = keyHint(triplet);
  const verdicts = readTextIfPresent(join(folder, 'verdicts'));
  if (verdicts === undefined)
    throw new MplayerError('no-keyring', 'rpm cannot import a keyring: it is not an OpenPGP public key', { hint });
  const refused = [...files]
    .filter(([file]) => !verdicts.includes(`${file}: digests signatures OK\n`))
    .map(([, { name, version }]) => `${name} ${version}`);
  throw new MplayerError('bad-signature', `${REFUSED}: ${someOf(refused, 5)}`, { hint });
}
