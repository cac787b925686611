/** Fetches the repositories' databases, and their lists of files. */
import fs from 'node:fs';
import { join } from 'node:path';
import { MplayerError } from '../../../../store/error.ts';
import type { Layer } from '../../../../store/store.ts';
import type { ManagerWork, Origin } from '../../../contracts/manager.ts';
import { script } from '../../../contracts/script.ts';
import { withoutCredentials } from '../../../net/url.ts';
import { badTriplet, tripletName } from '../../../triplet.ts';
import { fetchTo, newFolder, succeeds } from '../../manager-jobs.ts';
import { noRepository, uncheckedWarning } from '../../repositories.ts';
import { badSignature, writeKeys } from './keys.ts';
import pacman from './pacman.sh';
import {
  fileUrl,
  pacmanConf,
  repositoriesIn,
  repositoryUrl,
  type IndexedRepository,
  type Mirror,
  type PacmanSetup,
} from './setup.ts';

const MAX_BYTES = 256 << 20;
const MAX_FILES_BYTES = 512 << 20;

interface Found extends IndexedRepository {
  unsigned: boolean;
}

/** Fetches the databases into `sync`. The addresses that it returns have their credentials. */
async function fetchDatabases(
  work: ManagerWork,
  { triplet, vendor, extras }: PacmanSetup,
  sync: string,
): Promise<{ mirror: Mirror; found: Found[] }> {
  const fetchFrom = async (server: string, file: string, name: string): Promise<unknown> =>
    fetchTo(work, fileUrl(repositoryUrl(vendor, server, name), file), join(sync, file), MAX_BYTES);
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
      throw noRepository(url, extra && 'Correct its repository: line.', name);
    }
    if (extra?.unsigned) work.warn(uncheckedWarning(url));
    else await fetchFrom(server, `${name}.db.sig`, name);
    found.push({ name, url, unsigned: extra?.unsigned ?? false });
  }
  return { mirror, found };
}

/** Fetches the release's keyring package and its signature into `folder`. Returns its file name, if there is one. */
async function fetchKeyringPackage(
  work: ManagerWork,
  { vendor }: PacmanSetup,
  found: Found[],
  index: string,
  folder: string,
): Promise<string | undefined> {
  const files = { 'pacman.conf': pacmanConf(vendor.architecture, found) };
  const job = { script: script(pacman, 'find_package "$1"'), args: [`${vendor.keyring}-keyring`], files };
  if (!(await succeeds(work, job, { output: folder, index }))) {
    throw new MplayerError('index-failed', `pacman cannot read the databases: ${work.log.tail(1)}`, {
      hint: 'Check the mirror: and repository: lines.',
    });
  }
  const [repository, file] = fs.readFileSync(join(folder, 'found'), 'utf8').trim().split(' ');
  if (!file) return undefined;
  const url = fileUrl(found.find(({ name }) => name === repository)!.url, file);
  if (!(await fetchTo(work, url, join(folder, 'package'), MAX_BYTES))) {
    throw new MplayerError('index-failed', `${withoutCredentials(url)} is gone`, {
      hint: 'The mirror does not serve what its index names. Try again later, or use another mirror.',
    });
  }
  if (!(await fetchTo(work, `${url}.sig`, join(folder, 'package.sig'), MAX_BYTES))) throw badSignature(file);
  return file;
}

export async function refresh(work: ManagerWork, setup: PacmanSetup): Promise<string> {
  const [index, folder] = [newFolder(work), newFolder(work)];
  fs.mkdirSync(join(index, 'sync'));
  const { mirror, found } = await fetchDatabases(work, setup, join(index, 'sync'));
  if (mirror.day !== setup.vendor.day) {
    work.warn(
      `the mirror has no archive of ${setup.triplet.release}, so its present packages are used. ` +
        'For that day, add `snapshot: arch https://archive.archlinux.org` to the configuration.',
    );
  }
  const name = await fetchKeyringPackage(work, setup, found, index, folder);
  const signed = found.filter(({ unsigned }) => !unsigned).map((repository) => repository.name);
  await writeKeys(work, setup, { folder, name, day: mirror.day }, index, signed);
  const repositories = found.map(({ name, url }) => ({ name, url: withoutCredentials(url) }));
  fs.writeFileSync(join(index, 'repositories.json'), JSON.stringify(repositories));
  return index;
}

/** Fetches each repository's .files. Like the databases, they only suggest: each package has its own signature. */
export async function* listFiles(
  work: ManagerWork,
  index: Layer,
  locate: (origin: Origin) => string[],
): AsyncIterable<AsyncIterable<Buffer>> {
  const output = newFolder(work);
  let any = false;
  for (const [number, { name, url }] of repositoriesIn(index).entries()) {
    const [address] = locate({ repository: name, url, path: `${name}.files` });
    if (await fetchTo(work, address!, join(output, `${number}.files`), MAX_FILES_BYTES)) any = true;
  }
  if (!any) return;
  if (!(await succeeds(work, { script: script(pacman, 'list_files') }, { output }))) {
    throw new MplayerError('index-failed', `Cannot read the lists of files: ${work.log.tail(1)}`, {
      hint: 'Try again later, or use another mirror.',
    });
  }
  yield fs.createReadStream(join(output, 'list'));
}
