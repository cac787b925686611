/**
 * A family's repositories.
 *
 * A package file is read once, when it arrives: `identify` says what it is, and `describe` gives its entry for each kind
 * of index. An index is its packages' entries in a row, so the next one takes the old entries from the last. A `Layout`
 * names the indexes, and writes the few files above them that are signed.
 */
import { INPUTS, type Job } from '../../layers/sandbox/job.ts';
import type { Digest } from '../../store/digest.ts';
import type { Triplet } from '../triplet.ts';
import type { PackageSigner, SignatureForm } from './handover.ts';

/** Where a workshop's job writes, and where a client finds the repository. */
export const REPOSITORY = `${INPUTS}/repository`;

/** The name of a repository that --repo makes, for a package manager that wants one. */
export const REPOSITORY_NAME = 'mplayer';

export const USUAL_CHANNEL = 'stable';

export interface Named {
  name: string;
  /** Whole, with any epoch and revision. */
  version: string;
  /** In the family's own word. */
  architecture: string;
  kind: 'binary' | 'debug' | 'source';
  /** The name of its source package. */
  source: string;
}

/** What a package file says of itself. */
export interface Identity extends Named {
  summary: string;
  /** Its description, as `describe` needs it. */
  text: string;
  /** The other files of a source package, which lie beside it. */
  parts?: { name: string; sha256?: string }[];
}

export interface Listed extends Named {
  /** From the top of the repository's folder, as all paths here are. */
  path: string;
  digest: Digest;
  size: number;
}

/** A package that no index has yet, with its place on the host, and its address as the index has it. */
export type Unread = Listed & Pick<Identity, 'text'> & Record<'file' | 'href', string>;

/** A package's entries, by the kind of index. */
export type Entries = Record<string, Buffer>;

/** A job on the family's own tools, without a network. */
export interface Errand {
  /** As in "reading the RPMs". */
  what: string;
  job: Job;
  /** What it finds in PACKAGES. */
  given: Record<string, string | Buffer | { file: string }>;
  /** The files that it leaves in REPOSITORY. */
  wanted: string[];
  /** It runs on the tools root, with these packages more, and not on the base. */
  tools?: string[];
}

/** Returns the wanted files' contents. */
export type Workshop = (errand: Errand) => Promise<Buffer[]>;

export interface Index {
  kind: string;
  /** In the order in which the layout got them. Indexes that share this array are made once. */
  packages: Listed[];
  /** What comes before and after the entries. */
  head?: string;
  tail?: string;
  /** Its names without and with compression. Their content changes. */
  plain?: string;
  gzipped?: string;
  /** A name that only this content ever has, from the compressed file's sum. */
  lasting?(sha256: string): string;
}

export interface Written extends Index {
  sums: Record<'plain' | 'gzipped', { sha256: string; size: number }>;
  /** When it last changed, in milliseconds. */
  date: number;
}

/** Where a written index has its entries. */
export interface Spans extends Pick<Written, 'sums' | 'date'> {
  /** The length of its head. */
  start: number;
  /** One for each package of its listing, which is 0 for a package that it lacks. */
  lengths: number[];
}

/** What a repository remembers of its packages, in the order of their paths, and of its indexes. */
export interface Listing<Item extends Listed = Listed> {
  packages: Item[];
  spans: Record<string, Spans>;
}

export interface Signature {
  file: string;
  /** The signature's own path. */
  name: string;
  form: SignatureForm;
}

export interface Layout {
  indexes(packages: Listed[]): Index[];
  /** The files that name the indexes, by their paths. */
  tops(written: Written[]): Record<string, string>;
  /** What to sign when there is a key. What a client reads first comes last. */
  signatures: Signature[];
  /** A package's address as its index has it, where that is not its path. */
  hrefOf?(path: string): string;
}

/** How clients reach a repository. Without keys it is unsigned. */
export interface Access {
  /** Of the top folder, without a slash at its end. */
  url: string;
  keys: { fingerprint: string; armoured: string }[];
}

/** The part of a site that one release's clients read, for one channel. */
export interface Shelf {
  /** The site's. */
  origin: string;
  channel: string;
  /** What clients call it: the site's name, and the channel unless that is the usual one. */
  id: string;
  triplet: Triplet;
  /** Those of all the triplets that it serves. */
  architectures: string[];
}

/** The package that makes a system a client. */
export interface SetUp {
  name: string;
  version: number;
  summary: string;
}

export interface ShelfLayout extends Layout {
  /** No other shelf has this one. */
  folder: string;
  /** Where a user finds the files that set a client up. */
  setUpFolder: string;
  /** For people. */
  title: string;
  pathOf(one: Named, fileName: string): string;
  /** The text for the package manager's configuration, under its file's name. `keyUrl` is where the keys are. */
  sourceText(access: Access, keyUrl: string): { name: string; text: string };
  /** The folder or the file that gets it. */
  sourcePlace: string;
  setUpPackage(about: SetUp, access: Access, workshop: Workshop): Promise<{ name: string; bytes: Buffer }>;
  /** The commands that a user types, to install the set-up package at `url` and then the package `name`. */
  commands(url: string, keyUrl: string | undefined, name: string): string[];
  /** Has the base's package manager read the shelf in REPOSITORY, check its signatures, and fetch these packages. */
  trialJob(keys: Access['keys'], packages: Listed[]): Job;
}

/** The part of that which concerns the package manager's configuration. */
export type Clients = Pick<ShelfLayout, 'sourceText' | 'sourcePlace' | 'setUpPackage' | 'commands' | 'trialJob'>;

export interface RepositoryFormat {
  /** The names of the files that it lists. */
  ending: RegExp;
  /** Runs on the host, so it only reads the file as data. */
  identify(file: string): Promise<Identity>;
  describe(packages: Unread[], workshop: Workshop): Promise<Entries[]>;
  /** As its package manager orders versions. */
  compare(a: string, b: string): number;
  /** For a family whose clients check each package's own signature. */
  signPackages?: PackageSigner;
  onSite(shelf: Shelf): ShelfLayout;

  /** For --repo, whose indexes lie beside the packages, under names that do not depend on their content. */
  flat(origin: string | undefined, packages: string[]): Layout;
  /** What a client of such a folder needs in its configuration. `key` is the path of the public key, if it is signed. */
  flatSource(url: string, key?: string): string;
  /** The files by which a folder is known as a repository, whoever made it. */
  indexFiles: string[];
}
