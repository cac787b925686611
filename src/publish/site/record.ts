/** A site's own state, which lies in its folder. docs/formats.md describes it. */
import fs from 'node:fs';
import { join } from 'node:path';
import { digestOf, hexOf, isDigest, type Digest } from '../../../store/digest.ts';
import { MplayerError } from '../../../store/error.ts';
import { stat } from '../../../store/files.ts';
import type { Listed, Listing } from '../../contracts/repository.ts';
import { SITE_RECORD } from '../../project/repository-record.ts';
import { CHANNEL_NAME, SITE_NAME, SITE_URL } from '../../text/site-names.ts';
import { isInside, isListing, isTable } from '../listing.ts';

export const FORMAT = 1;

/** Of the record, and of each catalogue. That is room for half a million packages on a shelf. */
const MAX_BYTES = 256 << 20;

export interface PublicKey {
  fingerprint: string;
  armoured: string;
}

/** Without `signing`, the site is unsigned. */
export interface Keys {
  signing?: PublicKey;
  /** Clients get it, and it signs nothing yet. `since` is in milliseconds. */
  next?: PublicKey & { since: number };
  past: PublicKey[];
}

/** What the page says of one package's name. */
export interface Offer {
  name: string;
  summary: string;
  /** The newest first. */
  files: Pick<Listed, 'version' | 'architecture' | 'path'>[];
}

export interface ShelfRecord {
  /** The first that it served. */
  triplet: string;
  channel: string;
  architectures: string[];
  /** The hash of the settings that it was made with. */
  inputs: Digest;
  catalogue: Digest;
  /** All of its files but the packages and what lies beside those. */
  files: Record<string, Digest>;
  /** The paths of what sets a client up. A shelf without them is closed. */
  setUp?: { package: string; text: string; key?: string };
  offers: Offer[];
  /** How many names it has besides those. */
  more: number;
}

export interface Settings {
  name: string;
  url: string;
  keys: Keys;
  /** By channel. */
  keep: Record<string, number>;
}

export interface SiteRecord extends Settings {
  format: number;
  /** By their folders. */
  shelves: Record<string, ShelfRecord>;
  /** Those at the top. */
  files: Record<string, Digest>;
  /** Files that no index names any more, each with the time since when. */
  retired: Record<string, number>;
}

export interface Published extends Listed {
  /** Of the file that was given, where signing has changed that. */
  given?: Digest;
  /** The fingerprint of the key whose signature it has. */
  key?: string;
  /** The architecture of the triplet that built it. */
  builtFor?: string;
  /** Its signature, its SBOM, or the other files of a source package. */
  beside?: Record<string, Digest>;
}

/** One shelf's packages. */
export interface CatalogueData extends Listing<Published> {
  /** The bytes that each version had which is no longer there. */
  withdrawn: Record<string, Digest>;
  /** What the newest set-up package was made from. */
  setUp?: { version: number; inputs: Digest };
}

export const cataloguePath = (digest: Digest): string => `catalogue/${hexOf(digest)}.json`;

function damaged(file: string, cause: string): MplayerError {
  return new MplayerError('bad-site', `${file}: ${cause}`, {
    hint: 'Nothing was published. Fetch the whole site again, or restore the file from a copy of it.',
  });
}

function bytesOf(file: string): Buffer {
  const stats = stat(file);
  if (!stats?.isFile()) throw damaged(file, 'it is missing');
  if (stats.size > MAX_BYTES) throw damaged(file, 'it is over the limit of 256 MiB');
  return fs.readFileSync(file);
}

function parsed(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw damaged(file, 'it is no JSON');
  }
}

const matches = (pattern: RegExp, value: unknown): boolean => typeof value === 'string' && pattern.test(value);

const isOfPaths = (table: unknown): boolean => isTable(table) && Object.keys(table).every(isInside);

const isKey = (key: unknown): boolean =>
  isTable(key) && matches(/^[\dA-F]{40,64}$/, key.fingerprint) && typeof key.armoured === 'string';

const areKeys = (keys: unknown): boolean =>
  isTable(keys) && Array.isArray(keys.past) && [keys.signing ?? [], keys.next ?? [], keys.past].flat().every(isKey);

const isOffer = (offer: unknown): boolean =>
  isTable(offer) &&
  [offer.name, offer.summary].every((text) => typeof text === 'string') &&
  Array.isArray(offer.files) &&
  offer.files.every((file) => isTable(file) && isInside(file.path));

const isSetUp = (paths: unknown): boolean =>
  isTable(paths) && [paths.package, paths.text, paths.key ?? 'none'].every(isInside);

function isShelf(shelf: unknown): boolean {
  if (!isTable(shelf) || !Array.isArray(shelf.architectures) || !Array.isArray(shelf.offers)) return false;
  return (
    matches(/^[\w.+-]+ [\w.+-]+ [\w-]+$/, shelf.triplet) &&
    matches(CHANNEL_NAME, shelf.channel) &&
    shelf.architectures.every((name) => matches(/^\w[\w-]*$/, name)) &&
    isDigest(shelf.catalogue) &&
    isOfPaths(shelf.files) &&
    (shelf.setUp === undefined || isSetUp(shelf.setUp)) &&
    shelf.offers.every(isOffer)
  );
}

export function parseRecord(text: string, file: string): SiteRecord {
  const record = parsed(text, file);
  if (isTable(record) && Number(record.format) > FORMAT)
    throw new MplayerError(
      'site-too-new',
      `${file} has format ${String(record.format)}, and this mplayer knows ${FORMAT}`,
      { hint: 'Nothing was changed. Use the mplayer that wrote it, or a later one.' },
    );
  const isWhole =
    isTable(record) &&
    record.format === FORMAT &&
    matches(SITE_NAME, record.name) &&
    matches(SITE_URL, record.url) &&
    areKeys(record.keys) &&
    isTable(record.keep) &&
    Object.values(record.keep).every(Number.isSafeInteger) &&
    [record.files, record.retired, record.shelves].every(isOfPaths) &&
    Object.values(record.shelves as object).every(isShelf);
  if (!isWhole) throw damaged(file, 'it is not as mplayer wrote it');
  return record as unknown as SiteRecord;
}

/** Nothing for a folder that is no site yet. */
export function readSiteRecord(folder: string): SiteRecord | undefined {
  const file = join(folder, SITE_RECORD);
  return stat(file) && parseRecord(bytesOf(file).toString(), file);
}

export function readCatalogue(folder: string, digest: Digest): CatalogueData {
  const file = join(folder, cataloguePath(digest));
  const bytes = bytesOf(file);
  const data = digestOf(bytes) === digest && parsed(bytes.toString(), file);
  const isWhole =
    isListing(data) &&
    isTable((data as CatalogueData).withdrawn) &&
    (data as CatalogueData).packages.every(({ beside }) => !beside || isOfPaths(beside));
  if (!isWhole) throw damaged(file, 'it is not as mplayer wrote it');
  return data as CatalogueData;
}
