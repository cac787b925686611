import fs from 'node:fs';
import { join } from 'node:path';
import type { Work } from '../../../../layers/work/work.ts';
import { MplayerError } from '../../../../store/error.ts';
import { INDEX, type ManagerContext } from '../../../contracts/manager.ts';
import { script } from '../../../contracts/script.ts';
import { download } from '../../../net/download.ts';
import { withoutCredentials } from '../../../net/url.ts';
import { badTriplet, tripletName } from '../../../triplet.ts';
import { newFolder, runTools } from '../../manager-jobs.ts';
import findPackageScript from './find-package.sh';
import { badSignature, writeKeys } from './keys.ts';
import { pacmanConf, type IndexedRepository, type PacmanSetup } from './setup.ts';
import { fileUrl, repositoryUrl, type Mirror } from './vendor.ts';

const MAX_BYTES = 256 << 20;

interface Found extends IndexedRepository {
  unsigned: boolean;
}

/** Fetches the databases into `sync`. The addresses that it returns have their credentials. */
async function fetchDatabases(
  context: ManagerContext,
  { triplet, vendor, extras }: PacmanSetup,
  sync: string,
): Promise<{ mirror: Mirror; found: Found[] }> {
  const fetchFrom = async (server: string, file: string, name: string): Promise<unknown> =>
    download(fileUrl(repositoryUrl(vendor, server, name), file), join(sync, file), {
      ...context.transfer,
      maxBytes: MAX_BYTES,
    });
  const first = vendor.repositories[0]!;
  let mirror: Mirror | undefined;
  for (const candidate of vendor.mirrors)
    if (!mirror && (await fetchFrom(candidate.server, `${first}.db`, first))) mirror = candidate;
  if (!mirror) {
    const tried = vendor.mirrors.map(({ server }) => withoutCredentials(repositoryUrl(vendor, server, first)));
    throw badTriplet(
      `No ${tripletName(triplet)} at ${tried.join(' or ')}`,
      vendor.day ? 'Try another day, or latest, and check the mirror: line.' : 'Check the mirror: line.',
    );
  }

  // The first repository that has a name wins, so the testing ones go in front.
  const testing = extras.filter(({ name }) => /(^|-)(testing|staging|unstable)$/.test(name));
  const names = [...testing.map(({ name }) => name), ...vendor.repositories, ...vendor.optional];
  const found: Found[] = [];
  for (const name of new Set([...names, ...extras.map((extra) => extra.name)])) {
    const extra = extras.find((candidate) => candidate.name === name);
    const server = extra?.server ?? mirror.server;
    const url = repositoryUrl(vendor, server, name);
    if ((name !== first || extra) && !(await fetchFrom(server, `${name}.db`, name))) {
      if (!extra && vendor.optional.includes(name)) continue;
      throw new MplayerError('no-repository', `No repository ${name} at ${withoutCredentials(url)}`, {
        hint: extra ? 'Correct its repository: line.' : 'Use a mirror that is complete.',
      });
    }
    if (extra?.unsigned)
      context.warn(`Signatures of ${withoutCredentials(url)} are not checked: its repository: line says trusted=yes`);
    else await fetchFrom(server, `${name}.db.sig`, name);
    found.push({ name, url, unsigned: extra?.unsigned ?? false });
  }
  return { mirror, found };
}

/** Fetches the release's keyring package and its signature into `folder`. Returns its file name, if there is one. */
async function fetchKeyringPackage(
  work: Work,
  context: ManagerContext,
  { vendor }: PacmanSetup,
  found: Found[],
  index: string,
  folder: string,
): Promise<string | undefined> {
  const files = { 'pacman.conf': pacmanConf(vendor.architecture, found) };
  const job = { script: script(findPackageScript), args: [`${vendor.keyring}-keyring`], files };
  if (!(await runTools(work, context, job, folder, { binds: [{ host: index, guest: INDEX }] }))) {
    throw new MplayerError('index-failed', `pacman cannot read the databases: ${work.log.tail(1)}`, {
      hint: 'Check the mirror: and repository: lines.',
    });
  }
  const [repository, file] = fs.readFileSync(join(folder, 'found'), 'utf8').trim().split(' ');
  if (!file) return undefined;
  const url = fileUrl(found.find(({ name }) => name === repository)!.url, file);
  const options = { ...context.transfer, maxBytes: MAX_BYTES };
  if (!(await download(url, join(folder, 'package'), options))) {
    throw new MplayerError('index-failed', `${withoutCredentials(url)} is gone`, {
      hint: 'The mirror does not serve what its index names. Try again later, or use another mirror.',
    });
  }
  if (!(await download(`${url}.sig`, join(folder, 'package.sig'), options))) throw badSignature(file);
  return file;
}

export async function refresh(work: Work, context: ManagerContext, setup: PacmanSetup): Promise<string> {
  const [index, folder] = [newFolder(work), newFolder(work)];
  fs.mkdirSync(join(index, 'sync'));
  const { mirror, found } = await fetchDatabases(context, setup, join(index, 'sync'));
  if (mirror.day !== setup.vendor.day) {
    context.warn(
      `the mirror has no archive of ${setup.triplet.release}, so its present packages are used. ` +
        'For that day, add `snapshot: arch https://archive.archlinux.org` to the configuration.',
    );
  }
  const name = await fetchKeyringPackage(work, context, setup, found, index, folder);
  const signed = found.filter(({ unsigned }) => !unsigned).map((repository) => repository.name);
  await writeKeys(work, context, setup, { folder, name, day: mirror.day }, index, signed);
  const repositories = found.map(({ name, url }) => ({ name, url: withoutCredentials(url) }));
  fs.writeFileSync(join(index, 'repositories.json'), JSON.stringify(repositories));
  return index;
}
