/** Makes an index: each repository's lists, with the keys that may sign its packages. */
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { hasCode } from '../../../../store/error.ts';
import type { ManagerWork, StagedPackage } from '../../../contracts/manager.ts';
import { script } from '../../../contracts/script.ts';
import { withoutCredentials } from '../../../net/url.ts';
import { badTriplet, tripletName } from '../../../triplet.ts';
import { armoured } from '../../keyrings.ts';
import { fetchTo, newFolder, succeeds } from '../../manager-jobs.ts';
import { noRepository, uncheckedWarning } from '../../repositories.ts';
import keysScript from './keys.sh';
import { authenticate, authenticateLists, noKey, ownKeys, packagedNames, sharedKeys } from './keys.ts';
import { fetchLists, firstRepository, hasModules } from './repodata.ts';
import {
  addressesOf,
  encodePath,
  isUnchecked,
  type DnfSetup,
  type ExtraSource,
  type IndexedRepository,
} from './setup.ts';
import { cacheLists } from './solver.ts';

/** An index in the making. The release's own repositories come first. */
class NewIndex {
  readonly path: string;
  private readonly repositories: IndexedRepository[] = [];
  /** With credentials, by the repository's name. */
  private readonly addresses = new Map<string, string>();

  /** Without `paths`, it has no lists of files. */
  constructor(
    private readonly work: ManagerWork,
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
    for (const [part, url] of Object.entries(parts)) if (!(await this.add(part, [url]))) throw noRepository(url);
    return true;
  }

  /** Says whether there is such a repository. */
  async addExtra(extra: ExtraSource, findKeys: () => Promise<Buffer[]>): Promise<boolean> {
    const name = extra.name ?? withoutCredentials(extra.url);
    const found = await this.add(name, addressesOf(extra), async (url, folder) => {
      const keys = writeKeys(folder, await findKeys());
      if (extra.checks.lists) await authenticateLists(this.work, this.setup, url, folder);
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
    const item = await cacheLists(this.work, this.setup, this.path, name);
    if (!item) return undefined;
    const file = join(newFolder(this.work), 'sample.rpm');
    const url = `${this.addresses.get(item.origin!.repository)}/${encodePath(item.origin!.path)}`;
    const digest = await fetchTo(this.work, url, file, item.size);
    return digest === item.sha256 ? { ...item, file } : undefined;
  }

  authenticate(item: StagedPackage): Promise<void> {
    return authenticate(this.work, this.setup, this, [item]);
  }

  /** Returns the address that had the repository, if any. `check` sees its repomd.xml, and names its keys' files. */
  private async add(
    repository: string,
    urls: string[],
    check?: (url: string, folder: string) => Promise<string[]>,
  ): Promise<string | undefined> {
    const folder = join(this.path, String(this.repositories.length));
    fs.mkdirSync(folder, { recursive: true });
    const url = await firstRepository(this.work, urls, folder);
    if (!url) return undefined;
    this.addresses.set(repository, url);
    this.repositories.push({
      repository,
      url: withoutCredentials(url),
      keys: (await check?.(url, folder)) ?? [],
      lists: await fetchLists(this.work, url, folder, this.paths),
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

interface Inherited {
  keys: Buffer[];
  /** The package that had them. */
  from: string;
}

/**
 * A key that is newer than the tools root comes as it does in an upgrade: in a package that an older key has signed. It
 * is that of the first earlier release that the mirror has.
 */
async function inheritKeys(work: ManagerWork, setup: DnfSetup): Promise<Inherited | undefined> {
  const { keys, succession } = setup.vendor;
  for (const vendor of succession?.elders(packagedNames(work, keys.folder)) ?? []) {
    const elder = { ...setup, vendor };
    const index = new NewIndex(work, elder, false);
    const item = (await index.addRelease()) && (await index.sample(succession!.package));
    const trusted = sharedKeys(work, elder);
    if (!item || trusted.length === 0) continue;
    index.trust(trusted);
    await index.authenticate(item);

    const folder = newFolder(work);
    const job = { script: script(keysScript, 'copy_keys') };
    if (!(await succeeds(work, job, { output: folder, packages: dirname(item.file) }))) continue;
    const found = keys.choose(fs.readdirSync(folder)).map((name) => fs.readFileSync(join(folder, name)));
    if (found.length > 0) return { keys: found, from: `${item.name} ${item.version}` };
  }
  return undefined;
}

/**
 * Gives the release's repositories their keys, and returns those. They are tried on one package, so that a wrong key is
 * refused even where the store has the layers.
 */
async function trustRelease(work: ManagerWork, setup: DnfSetup, index: NewIndex): Promise<Buffer[]> {
  const { triplet, vendor } = setup;
  const release = `${triplet.type} ${triplet.release}`;
  const sample = await index.sample(vendor.baseRequest[0]!);
  const use = async (keys: Buffer[]): Promise<Buffer[]> => {
    if (keys.length === 0) throw noKey(release, triplet.type, vendor.succession?.published);
    index.trust(keys);
    if (sample) await index.authenticate(sample);
    return keys;
  };
  const known = sharedKeys(work, setup);
  try {
    return await use(known);
  } catch (error) {
    const inherited = hasCode(error, 'no-keyring', 'bad-signature') && (await inheritKeys(work, setup));
    if (!inherited) throw error;
    const keys = await use([...known, ...inherited.keys]);
    work.warn(
      `The key of ${release} is newer than the known ones. It is taken from ${inherited.from}, which they signed.`,
    );
    return keys;
  }
}

export async function refresh(work: ManagerWork, setup: DnfSetup): Promise<string> {
  const { triplet, vendor, extras } = setup;
  const index = new NewIndex(work, setup);
  if (!(await index.addRelease())) {
    const [first, ...others] = vendor.locations;
    throw badTriplet(
      `No ${tripletName(triplet)} at ${withoutCredentials(first!.release)}${others.length > 0 ? ', nor in the other folders where it could be' : ''}`,
      `Check the release and the architecture. A \`mirror: ${triplet.type} URL\` line names the folder that holds ${vendor.mirrorHolds}.`,
    );
  }
  const shared = await trustRelease(work, setup, index);

  for (const extra of extras) {
    const findKeys = async (): Promise<Buffer[]> =>
      isUnchecked(extra) ? [] : ((await ownKeys(work, extra)) ?? shared);
    if (!(await index.addExtra(extra, findKeys))) {
      const hint = extra.name
        ? `Check the \`mirror: ${extra.name} URL\` line. It names the folder that holds the releases.`
        : 'Correct its repository: line. It names the folder that holds repodata/.';
      throw noRepository(extra.url, hint);
    }
    if (isUnchecked(extra)) work.warn(uncheckedWarning(extra.url, 'so'));
  }
  if (extras.length > 0) await cacheLists(work, setup, index.path, vendor.baseRequest[0]!);
  return index.path;
}
