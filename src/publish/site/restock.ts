/** Stages one shelf's next state: its packages, the files that set a client up, its indexes and its catalogue. */
import fs from 'node:fs';
import { join } from 'node:path';
import { digestOf, type Digest } from '../../../store/digest.ts';
import { MplayerError } from '../../../store/error.ts';
import type { Identity, Workshop } from '../../contracts/repository.ts';
import { armouredKeys } from '../../ecosystems/keyrings.ts';
import { count, someOf, sortedSet } from '../../text/words.ts';
import { tripletName } from '../../triplet.ts';
import { writeIndexes, type Indexing } from '../indexes.ts';
import type { Signer } from '../signer.ts';
import { admit, type Arrival, type Reception } from './admit.ts';
import { Catalogue, pathsOf, type Removal } from './catalogue.ts';
import { trusted } from './keys.ts';
import { cataloguePath, readCatalogue } from './record.ts';
import type { CatalogueData, PublicKey, Published, ShelfRecord, SiteRecord } from './record.ts';
import { setUpName, type OpenShelf } from './shelves.ts';
import type { Staging } from './staging.ts';

export interface Restocking {
  /** The site's. */
  folder: string;
  /** With its new settings. */
  site: SiteRecord;
  staging: Staging;
  signer?: Signer;
  workshop: Workshop;
  arrivals: Arrival[];
  removals: Removal[];
  /** Is told of each removal that has found a package. */
  onRemoved(removal: Removal): void;
  warn(text: string): void;
}

export interface Restocked {
  shelf: OpenShelf;
  record: ShelfRecord;
  /** What its clients trust. */
  keys: PublicKey[];
  added: Published[];
  /** Those of them that an index has. */
  offered: Published[];
  dropped: Published[];
  /** The new files that no client knows of before the switch, and those that are switched. */
  unseen: string[];
  switched: Record<string, Digest>;
  /** The paths that it no longer has. */
  gone: string[];
}

const hashOf = (value: unknown): Digest => digestOf(JSON.stringify(value));

const labelsOf = (some: Published[]): string =>
  someOf(sortedSet(some.map(({ name, version }) => `${name} ${version}`)));

const livePaths = (packages: Published[], files: object = {}): Set<string> =>
  new Set([...packages.flatMap(pathsOf), ...Object.keys(files)]);

/** Says what will not reach the users. */
function warnOfArrivals({ layout }: OpenShelf, catalogue: Catalogue, warn: Restocking['warn']): void {
  const names = new Set([...catalogue.added].map(({ name }) => name));
  const newest = new Map<string, Published>();
  const related = catalogue.packages.filter(({ name, kind }) => kind === 'binary' && names.has(name));
  for (const one of catalogue.newestFirst(related).reverse()) newest.set(`${one.name} ${one.architecture}`, one);
  const behind = [...catalogue.added].flatMap((one) => {
    const first = newest.get(`${one.name} ${one.architecture}`);
    return first && !catalogue.added.has(first) ? `${one.name} ${one.version} is below ${first.version}` : [];
  });
  if (behind.length > 0) warn(`${someOf(behind)} on ${layout.title}, so no upgrade brings it`);
}

/** Gives the shelf a new set-up package, when that would differ from its last. */
async function renewSetUp(
  shelf: OpenShelf,
  { site, staging, workshop }: Restocking,
  keys: PublicKey[],
  take: (arrival: Arrival) => Promise<void>,
  catalogue: Catalogue,
): Promise<CatalogueData['setUp']> {
  const [name, inputs, last] = [setUpName(shelf), hashOf([site.url, keys]), catalogue.before.setUp];
  if (last?.inputs === inputs) return last;
  const about = { name, version: (last?.version ?? 0) + 1, summary: `Source and key of the ${shelf.id} repository` };
  const made = await shelf.layout.setUpPackage(about, { url: site.url, keys }, workshop);
  const file = staging.place(`made/${shelf.layout.folder}/${made.name}`);
  fs.writeFileSync(file, made.bytes);
  catalogue.drop(catalogue.packages.filter((one) => one.name === name));
  await take({ file, identity: await shelf.format.identify(file), triplet: shelf.triplet });
  return { version: about.version, inputs };
}

/** Under names that stay, for the commands on the page. */
function writeSetUpFiles(
  shelf: OpenShelf,
  { site, staging }: Restocking,
  keys: PublicKey[],
  own: Published,
): { paths: ShelfRecord['setUp']; files: Record<string, Digest> } {
  const { id, layout, format } = shelf;
  const folder = `setup/${layout.setUpFolder}`;
  const key = `${folder}/${id}.asc`;
  const { name, text } = layout.sourceText({ url: site.url, keys }, `${site.url}/${key}`);
  const paths = {
    package: `${folder}/${own.name}${format.ending.exec(own.path)![0]}`,
    text: `${folder}/${name}`,
    key: keys.length > 0 ? key : undefined,
  };
  const files = {
    ...(paths.key && { [key]: staging.write(key, armouredKeys(keys)) }),
    [paths.package]: staging.copy(paths.package, staging.find(own.path)),
    [paths.text]: staging.write(paths.text, text),
  };
  return { paths, files };
}

function reserved(shelf: OpenShelf, where: string): MplayerError {
  return new MplayerError(
    'name-clash',
    `${where}: ${setUpName(shelf)} is the package that sets up the site's clients`,
    { hint: 'Nothing was published. mplayer keeps that package itself.' },
  );
}

/** Nothing when the shelf stays as it is. */
export async function restock(shelf: OpenShelf, restocking: Restocking): Promise<Restocked | undefined> {
  const { format, layout, before, channel, architectures } = shelf;
  const { site, staging, signer, arrivals, removals, warn } = restocking;
  const keep = site.keep[channel];
  const inputs = hashOf([site.url, trusted(site.keys), keep, architectures]);
  const isAsMade = (): boolean =>
    before?.inputs === inputs &&
    Object.entries(before.files).every(([path, digest]) => staging.digestAt(path) === digest);
  if (arrivals.length + removals.length === 0 && isAsMade()) return undefined;

  const catalogue = new Catalogue(format.compare, before && readCatalogue(restocking.folder, before.catalogue));
  const [name, had] = [setUpName(shelf), livePaths(catalogue.before.packages, before?.files)];
  const isKnown = (path: string): boolean => had.has(path) || Object.hasOwn(site.retired, path);
  const reception: Reception = { format, layout, catalogue, staging, signer, isKnown };
  const identities = new Map<string, Identity>();
  async function take(arrival: Arrival): Promise<void> {
    await admit(reception, arrival);
    identities.set(layout.pathOf(arrival.identity, arrival.file), arrival.identity);
  }

  for (const arrival of arrivals) {
    if (arrival.identity.name === name) throw reserved(shelf, arrival.file);
    await take(arrival);
  }
  for (const removal of removals) {
    if (removal.name === name) throw reserved(shelf, '--remove');
    if (catalogue.remove(removal).length > 0) restocking.onRemoved(removal);
  }
  const arrived = new Set(catalogue.added);
  const tooOld = keep ? catalogue.prune(keep).filter((one) => arrived.has(one)) : [];
  if (tooOld.length > 0)
    warn(`${labelsOf(tooOld)} is left out of ${layout.title}, which keeps ${count(keep!, 'version')}`);
  if (catalogue.added.size + catalogue.dropped.length === 0 && isAsMade()) return undefined;
  warnOfArrivals(shelf, catalogue, warn);

  const others = catalogue.packages.filter((one) => one.name !== name);
  const unsigned = signer && format.signPackages ? others.filter(({ key }) => !key) : [];
  if (unsigned.length > 0 && before?.inputs !== inputs)
    warn(
      `clients of ${layout.title} refuse ${labelsOf(unsigned)}, which came before the site had a key. Publish a new revision`,
    );
  const keys = trusted(site.keys, new Set(others.map(({ key }) => key)));
  const setUp = await renewSetUp(shelf, restocking, keys, take, catalogue);
  const packages = catalogue.inOrder();
  const forClients = writeSetUpFiles(
    shelf,
    restocking,
    keys,
    packages.find((one) => one.name === name)!,
  );

  const indexing: Indexing = {
    ...{ format, layout, identities, workshop: restocking.workshop, find: staging.find, into: staging.top },
    sign: signer && (({ file, form }) => signer.sign({ file: join(staging.top, file) }, form)),
  };
  const { spans, offered, lasting, switched } = await writeIndexes(indexing, packages, catalogue.before);
  const data: CatalogueData = { packages, spans, withdrawn: catalogue.withdrawn, setUp };
  const bytes = Buffer.from(JSON.stringify(data));
  const digest = digestOf(bytes);
  fs.writeFileSync(staging.place(cataloguePath(digest)), bytes);
  const files = { [cataloguePath(digest)]: digest, ...lasting, ...forClients.files, ...switched };
  const [added, has] = [[...catalogue.added], livePaths(packages, files)];
  return {
    shelf,
    record: {
      ...{ triplet: before?.triplet ?? tripletName(shelf.triplet), channel, architectures, inputs },
      ...{ catalogue: digest, files, setUp: forClients.paths, ...catalogue.offers(name) },
    },
    ...{ keys, added, offered: added.filter((one) => offered.has(one)), dropped: catalogue.dropped },
    unseen: [...new Set(added.flatMap(pathsOf)), cataloguePath(digest), ...staging.changedAmong(lasting, () => true)],
    switched: { ...forClients.files, ...switched },
    gone: [...had].filter((path) => !has.has(path)),
  };
}
