import fs from 'node:fs';
import { join } from 'node:path';
import type { Work } from '../../../../layers/work/work.ts';
import { MplayerError, hasCode } from '../../../../store/error.ts';
import type { ManagerContext, StagedPackage } from '../../../contracts/manager.ts';
import { download, type DownloadOptions } from '../../../net/download.ts';
import { withoutCredentials } from '../../../net/url.ts';
import { armoured } from '../../keyrings.ts';
import { newFolder } from '../../manager-jobs.ts';
import { authenticate, authenticateLists } from './authenticate.ts';
import { fetchLists, fetchRepomd, hasModules } from './repodata.ts';
import { addressesOf, encodePath, type DnfSetup, type ExtraSource, type IndexedRepository } from './setup.ts';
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

/** An index in the making. The release's own repositories come first. */
export class NewIndex {
  readonly path: string;
  private readonly repositories: IndexedRepository[] = [];
  /** With credentials, by the repository's name. */
  private readonly addresses = new Map<string, string>();

  /** Without `paths`, it has no lists of files. */
  constructor(
    private readonly work: Work,
    private readonly context: ManagerContext,
    private readonly setup: DnfSetup,
    private readonly paths = true,
  ) {
    this.path = newFolder(work);
    fs.chmodSync(this.path, 0o755);
  }

  /** Adds the release's own repositories, as yet without keys. Says whether any mirror has the release. */
  async addRelease(): Promise<boolean> {
    const { name, locations } = this.setup.vendor;
    const places = locations.map(({ release }) => release);
    const found = await this.add(name, places);
    if (!found) return false;
    const { updates, parts = {} } = locations[places.indexOf(found)]!;
    await this.add('updates', updates);
    for (const [part, url] of Object.entries(parts)) {
      if (await this.add(part, [url])) continue;
      throw new MplayerError('no-repository', `No repository at ${withoutCredentials(url)}`, {
        hint: 'Use a mirror that is complete.',
      });
    }
    return true;
  }

  /** Says whether there is such a repository. */
  async addExtra(extra: ExtraSource, findKeys: () => Promise<Buffer[]>): Promise<boolean> {
    const name = extra.name ?? withoutCredentials(extra.url);
    const found = await this.add(name, addressesOf(extra), async (url, folder) => {
      const keys = writeKeys(folder, await findKeys());
      if (extra.checks.lists) await authenticateLists(this.work, this.context, this.setup, url, folder);
      return extra.checks.packages ? keys : [];
    });
    return found !== undefined;
  }

  /** Sets the keys of the repositories so far. */
  trust(keys: Buffer[]): void {
    for (const [number, entry] of this.repositories.entries())
      entry.keys = writeKeys(join(this.path, String(number)), keys);
    this.save();
  }

  /** Parses the lists so far, and fetches the newest package of this name, if the mirror serves it. */
  async sample(name: string): Promise<StagedPackage | undefined> {
    const item = await cacheLists(this.work, this.context, this.setup, this.path, name);
    if (!item) return undefined;
    const file = join(newFolder(this.work), 'sample.rpm');
    const url = `${this.addresses.get(item.origin!.repository)}/${encodePath(item.origin!.path)}`;
    const digest = await download(url, file, { ...this.context.transfer, maxBytes: item.size });
    return digest === item.sha256 ? { ...item, file } : undefined;
  }

  authenticate(item: StagedPackage): Promise<void> {
    return authenticate(this.work, this.context, this.setup, this, [item]);
  }

  /** Returns the address that had the repository, if any. `check` sees its repomd.xml, and names its keys' files. */
  private async add(
    repository: string,
    urls: string[],
    check?: (url: string, folder: string) => Promise<string[]>,
  ): Promise<string | undefined> {
    const { transfer } = this.context;
    const folder = join(this.path, String(this.repositories.length));
    fs.mkdirSync(folder, { recursive: true });
    const url = await firstRepository(urls, folder, transfer);
    if (!url) return undefined;
    this.addresses.set(repository, url);
    this.repositories.push({
      repository,
      url: withoutCredentials(url),
      keys: (await check?.(url, folder)) ?? [],
      lists: await fetchLists(url, folder, transfer, this.paths),
      modular: hasModules(folder) || undefined,
    });
    this.save();
    return url;
  }

  private save(): void {
    fs.writeFileSync(join(this.path, 'repositories.json'), JSON.stringify(this.repositories));
  }
}

function writeKeys(folder: string, keys: Buffer[]): string[] {
  return keys.map((key, number) => {
    fs.writeFileSync(join(folder, `key${number}.asc`), armoured(key));
    return `key${number}.asc`;
  });
}
