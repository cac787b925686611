import fs from 'node:fs';
import { join } from 'node:path';
import type { Work } from '../../../../layers/work/work.ts';
import { MplayerError, hasCode } from '../../../../store/error.ts';
import type { ManagerContext } from '../../../contracts/manager.ts';
import { download, type DownloadOptions } from '../../../net/download.ts';
import { withoutCredentials } from '../../../net/url.ts';
import { badTriplet, tripletName } from '../../../triplet.ts';
import { armoured } from '../../keyrings.ts';
import { authenticate, authenticateLists } from './authenticate.ts';
import { ownKey, sharedKeys } from './keys.ts';
import { fetchLists, fetchRepomd } from './repodata.ts';
import { encodePath, isUnchecked, type Checks, type DnfSetup, type IndexedRepository } from './setup.ts';
import { cacheLists } from './solver/index.ts';

/**
 * The first address with a repository. Servers forbid a release's folder until its day, so a refusal does not end the
 * search. A server that is down is not asked again.
 */
async function firstRepository(urls: string[], folder: string, transfer: DownloadOptions): Promise<string | undefined> {
  const failures: unknown[] = [];
  const down = new Set<string>();
  for (const url of urls) {
    const { host } = new URL(url);
    try {
      if (!down.has(host) && (await fetchRepomd(url, folder, transfer))) return url;
    } catch (error) {
      if (!hasCode(error, 'download-failed')) throw error;
      if (!hasCode((error as Error).cause, 'refused', 'forbidden')) down.add(host);
      failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
  return undefined;
}

export async function refresh(work: Work, context: ManagerContext, setup: DnfSetup): Promise<string> {
  const { triplet, vendor } = setup;
  const index = join(work.folder, 'index');
  const repositories: IndexedRepository[] = [];
  const addresses = new Map<string, string>();

  /** Returns the address that had the repository, if any. */
  async function add(
    repository: string,
    urls: string[],
    findKeys: () => Promise<Buffer[]> | Buffer[],
    checks: Checks = { packages: true, lists: false },
  ): Promise<string | undefined> {
    const folder = join(index, String(repositories.length));
    fs.mkdirSync(folder, { recursive: true });
    const url = await firstRepository(urls, folder, context.transfer);
    if (!url) return undefined;
    addresses.set(repository, url);
    const keys = (await findKeys()).map((key, number) => {
      fs.writeFileSync(join(folder, `key${number}.asc`), armoured(key));
      return `key${number}.asc`;
    });
    if (checks.lists) await authenticateLists(work, context, setup, url, folder);
    repositories.push({
      repository,
      url: withoutCredentials(url),
      keys: checks.packages ? keys : [],
      lists: await fetchLists(url, folder, context.transfer),
    });
    return url;
  }

  const shared = (): Buffer[] => sharedKeys(context, setup);
  const places = vendor.locations.map(({ release }) => release);
  const found = await add(vendor.name, places, shared);
  if (!found) {
    throw badTriplet(
      `No ${tripletName(triplet)} at ${withoutCredentials(places[0]!)}, nor in the folders for development and archived releases`,
      `Check the release and the architecture. A \`mirror: ${triplet.type} URL\` line names the folder that holds releases/, or one above it.`,
    );
  }
  await add('updates', vendor.locations[places.indexOf(found)]!.updates, shared);

  for (const extra of setup.extras) {
    const name = withoutCredentials(extra.url);
    const findKeys = async (): Promise<Buffer[]> => {
      if (isUnchecked(extra)) return [];
      const key = await ownKey(work, context, extra);
      return key ? [key] : shared();
    };
    if (!(await add(name, [extra.url], findKeys, extra.checks))) {
      throw new MplayerError('no-repository', `No repository at ${name}`, {
        hint: 'Correct its repository: line. It names the folder that holds repodata/.',
      });
    }
    if (isUnchecked(extra)) context.warn(`Signatures of ${name} are not checked: its repository: line says so`);
  }

  fs.writeFileSync(join(index, 'repositories.json'), JSON.stringify(repositories));
  const sample = await cacheLists(work, context, setup, index);
  // A wrong key is refused here as well, where layers that are already in the store cannot hide it.
  const file = join(work.folder, 'sample.rpm');
  const url = sample && `${addresses.get(sample.origin!.repository)}/${encodePath(sample.origin!.path)}`;
  if (url && (await download(url, file, { ...context.transfer, maxBytes: sample.size })) === sample.sha256)
    await authenticate(work, context, setup, { path: index }, [{ ...sample, file }]);
  return index;
}
