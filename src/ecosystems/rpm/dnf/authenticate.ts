/** Fedora signs its packages and not its lists, so each file is checked before it is installed. */
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { FILES } from '../../../../layers/sandbox/job.ts';
import { runJob } from '../../../../layers/sandbox/run-job.ts';
import type { Work } from '../../../../layers/work/work.ts';
import { MplayerError } from '../../../../store/error.ts';
import { readTextIfPresent, readStart } from '../../../../store/files.ts';
import { INDEX, type ManagerContext, type Package, type StagedPackage } from '../../../contracts/manager.ts';
import { script } from '../../../contracts/script.ts';
import { withoutCredentials } from '../../../net/url.ts';
import { someOf } from '../../../text/words.ts';
import { newFolder, runTools } from '../../manager-jobs.ts';
import checkListsScript from './check-lists.sh';
import checkPackagesScript from './check-packages.sh';
import { fetchRepomd } from './repodata.ts';
import { repositoriesOf, type DnfSetup } from './setup.ts';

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
  work: Work,
  { tools, transfer }: ManagerContext,
  setup: DnfSetup,
  url: string,
  folder: string,
): Promise<void> {
  const sandbox = { stack: [tools!], binds: [{ host: folder, guest: INDEX }] };
  const signed = await fetchRepomd(url, folder, transfer, 'repomd.xml.asc');
  if (signed && (await runJob(work, { script: script(checkListsScript) }, sandbox)).status === 0) return;
  throw new MplayerError('bad-signature', `${REFUSED}: the lists of ${withoutCredentials(url)}`, {
    hint: keyHint(setup),
  });
}

export async function authenticate(
  work: Work,
  context: ManagerContext,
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
    script: script(checkPackagesScript),
    files: { policy: POLICY },
    env: { SEQUOIA_CRYPTO_POLICY: `${FILES}/policy` },
  };
  if (await runTools(work, context, job, folder, { binds: [{ host: index.path, guest: INDEX }] })) return;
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
