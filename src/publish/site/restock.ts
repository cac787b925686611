/** Stages one shelf's next state: its packages, the files that set a client up, its indexes and its catalogue. */
import fs from 'node:fs';
import { digestOf, digestOfFile, type Digest } from '../../../store/digest.ts';
import { MplayerError } from '../../../store/error.ts';
import type { Signature, Workshop } from '../../contracts/repository.ts';
import { count, someOf, sortedSet } from '../../text/words.ts';
import { tripletName } from '../../triplet.ts';
import { writeIndexes, type Indexed, type Indexing } from '../indexes.ts';
import type { Signer } from '../signer.ts';
import { admit, type Arrival, type Reception } from './admit.ts';
import { Catalogue, pathsOf, type Removal } from './catalogue.ts';
import { trusted } from './keys.ts';
import { cataloguePath, readCatalogue } from './record.ts';
import type { CatalogueData, PublicKey, Published, ShelfRecord, SiteRecord } from './record.ts';
import { renewSetUp, setUpName, writeSetUpFiles } from './set-up.ts';
import type { OpenShelf } from './shelves.ts';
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

const labelsOf = (some: Published[]): string =>
  someOf(sortedSet(some.map(({ name, version }) => `${name} ${version}`)));

/** Several packages may have one file beside them. */
function pathsGone({ dropped, packages }: Catalogue, had: object | undefined, has: object): string[] {
  const left = new Set(dropped.length > 0 ? packages.flatMap(pathsOf) : []);
  return [...dropped.flatMap(pathsOf), ...Object.keys(had ?? {})].filter(
    (path) => !left.has(path) && !Object.hasOwn(has, path),
  );
}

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

/** Changes the catalogue as the run asks. */
async function takeAndDrop(reception: Reception, { site, arrivals, removals, onRemoved }: Restocking): Promise<void> {
  const { shelf, catalogue, warn } = reception;
  const own = arrivals.find(({ identity }) => identity.name === setUpName(shelf));
  if (own)
    throw new MplayerError(
      'name-clash',
      `${own.file}: ${setUpName(shelf)} is the package that sets up the site's clients`,
      { hint: 'Nothing was published. Leave it out, or give a new site another --name.' },
    );
  for (const arrival of arrivals) await admit(reception, arrival);
  for (const removal of removals) if (catalogue.remove(removal).length > 0) onRemoved(removal);
  const [arrived, keep] = [new Set(catalogue.added), site.keep[shelf.channel]];
  const tooOld = keep ? catalogue.prune(keep).filter((one) => arrived.has(one)) : [];
  if (tooOld.length > 0)
    warn(`${labelsOf(tooOld)} is left out of ${shelf.layout.title}, which keeps ${count(keep!, 'version')}`);
  warnOfArrivals(shelf, catalogue, warn);
}

const inputsOf = (site: SiteRecord, { channel, architectures }: OpenShelf): Digest =>
  digestOf(JSON.stringify([site.url, trusted(site.keys), site.keep[channel], architectures]));

/** The signature of a file that has not changed. A token may want a touch for each new one. */
function keptSignature({ shelf, staging }: Reception, site: SiteRecord, { file, name }: Signature): Buffer | undefined {
  const { inputs, files = {} } = shelf.before ?? {};
  const isKept =
    inputs === inputsOf(site, shelf) &&
    files[file] === digestOfFile(staging.find(file)) &&
    files[name] !== undefined &&
    files[name] === staging.digestAt(name);
  return isKept ? fs.readFileSync(staging.inSite(name)) : undefined;
}

/** What a shelf has besides its packages and its catalogue. */
type Furniture = Indexed &
  Pick<Restocked, 'keys'> &
  Pick<CatalogueData, 'setUp' | 'packages'> & { paths: ShelfRecord['setUp'] };

async function furnish(reception: Reception, { site, workshop }: Restocking): Promise<Furniture> {
  const { shelf, catalogue, staging, signer, identities } = reception;
  const { format, layout } = shelf;
  const others = catalogue.packages.filter((one) => one.name !== setUpName(shelf));
  const access = { url: site.url, keys: trusted(site.keys, new Set(others.map(({ key }) => key))) };
  const unsigned = signer && format.signPackages && !shelf.before?.setUp?.key ? others.filter(({ key }) => !key) : [];
  if (unsigned.length > 0)
    reception.warn(
      `clients of ${layout.title} refuse ${labelsOf(unsigned)}, which came before the site had a key. Publish a new revision`,
    );
  const setUp = await renewSetUp(reception, access, workshop);
  const { paths, files } = writeSetUpFiles(reception, access);
  const indexing: Indexing = {
    ...{ format, layout, identities, workshop, find: staging.find, into: staging.top },
    sign:
      signer &&
      (async (one) => keptSignature(reception, site, one) ?? signer.sign({ file: staging.find(one.file) }, one.form)),
  };
  const packages = catalogue.inOrder();
  const indexed = await writeIndexes(indexing, packages, catalogue.before);
  return { ...indexed, switched: { ...files, ...indexed.switched }, keys: access.keys, packages, setUp, paths };
}

/** Only its catalogue stays, so that no version that it had can come back with other bytes. */
function close(catalogue: Catalogue): Furniture {
  catalogue.drop(catalogue.packages);
  const { setUp } = catalogue.before;
  return { spans: {}, offered: [], lasting: {}, switched: {}, keys: [], packages: [], setUp, paths: undefined };
}

/** Nothing when the shelf stays as it is. Removing its set-up package closes it. */
export async function restock(shelf: OpenShelf, restocking: Restocking): Promise<Restocked | undefined> {
  const { before, channel, architectures } = shelf;
  const { site, staging, signer, arrivals, removals, warn } = restocking;
  const inputs = inputsOf(site, shelf);
  const isAsMade = (): boolean =>
    before?.inputs === inputs &&
    Object.entries(before.files).every(([path, digest]) => staging.digestAt(path) === digest);
  if (arrivals.length === 0 && (!before?.setUp || (removals.length === 0 && isAsMade()))) return undefined;

  const catalogue = new Catalogue(shelf.format.compare, before && readCatalogue(restocking.folder, before.catalogue));
  const name = setUpName(shelf);
  const isKnown = (path: string): boolean =>
    Object.hasOwn(site.retired, path) || catalogue.before.packages.some((one) => pathsOf(one).includes(path));
  const reception: Reception = { shelf, catalogue, staging, signer, isKnown, identities: new Map(), warn };
  await takeAndDrop(reception, restocking);
  if (catalogue.added.size + catalogue.dropped.length === 0 && isAsMade()) return undefined;

  const closes = catalogue.dropped.some((one) => one.name === name);
  const { spans, offered, lasting, switched, keys, packages, setUp, paths } = closes
    ? close(catalogue)
    : await furnish(reception, restocking);
  const data: CatalogueData = { packages, spans, withdrawn: catalogue.withdrawn, setUp };
  const bytes = Buffer.from(JSON.stringify(data));
  const digest = digestOf(bytes);
  fs.writeFileSync(staging.place(cataloguePath(digest)), bytes);
  const files = { [cataloguePath(digest)]: digest, ...lasting, ...switched };
  // Only the page has summaries, so a catalogue of many packages stays small.
  const summaries = new Map(before?.offers.map((offer) => [offer.name, offer.summary]));
  const summaryOf = (one: Published): string =>
    reception.identities.get(one.path)?.summary ?? summaries.get(one.name) ?? '';
  const [added, isOffered] = [[...catalogue.added], new Set(offered)];
  return {
    shelf,
    record: {
      ...{ triplet: before?.triplet ?? tripletName(shelf.triplet), channel, architectures, inputs },
      ...{ catalogue: digest, files, setUp: paths, ...catalogue.offers(name, summaryOf) },
    },
    ...{ keys, added, offered: added.filter((one) => isOffered.has(one)), dropped: catalogue.dropped, switched },
    unseen: [...new Set(added.flatMap(pathsOf)), cataloguePath(digest), ...staging.changedAmong(lasting, () => true)],
    gone: pathsGone(catalogue, before?.files, files),
  };
}
