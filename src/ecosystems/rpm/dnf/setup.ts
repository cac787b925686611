/** What one triplet's dnf works with, and what its index holds. */
import fs from 'node:fs';
import { join } from 'node:path';
import type { Origin } from '../../../contracts/manager.ts';
import type { Triplet } from '../../../triplet.ts';

/** One place where a release may be. */
export interface Location {
  release: string;
  /** The first that exists is used. A release may have none. */
  updates: string[];
  /** Its other repositories, by name. It must have them all. */
  parts?: Record<string, string>;
}

/** Some of the keys in distribution-gpg-keys: their folder, and the choice among the files there. */
export interface PackagedKeys {
  folder: string;
  choose(names: string[]): string[];
}

/** For a release whose key may be newer than the tools root. Earlier releases ship their successors' keys. */
export interface Succession {
  /** The package that has the keys. */
  package: string;
  /** The releases to ask, best first, given the names of the packaged keys. None when those cover the release. */
  elders(names: string[]): Vendor[];
  /** Where a user can get the key. */
  published: string;
}

/** What sets one rpm-based distribution apart. */
export interface Vendor {
  /** The name of the release's own repository. */
  name: string;
  /** As rpm names it. */
  architecture: string;
  /** The first that has the release is used. */
  locations: Location[];
  /** What a `mirror:` line names, for errors. */
  mirrorHolds: string;
  /** The first is the package that names the release. */
  baseRequest: string[];
  toolchainExtras: string[];
  keys: PackagedKeys;
  succession?: Succession;
  /** The addresses in archives at which a package of its own may be, once the mirror has dropped it. */
  superseded(origin: Origin): string[];
  /** Whether such a package is soon lost for good. */
  isFleeting(origin: Origin): boolean;
  /** Where the release's own packages define a repository: the file in /etc/yum.repos.d, and the section. */
  definition(repository: string): { file: string; id: string };
}

/** What must be signed. The lists hold the packages' hashes, so either is enough. */
export interface Checks {
  packages: boolean;
  lists: boolean;
}

/** A `repository:` line for dnf. */
export interface ExtraSource {
  url: string;
  /** For one that mplayer knows, and that a mirror may serve. Others go by their address. */
  name?: string;
  /** Further mirrors of it. */
  fallbacks?: string[];
  /** A URL or a file. Without one, the distribution's and the configured keys apply. */
  key?: string;
  /** In place of `key`: files, or one of distribution-gpg-keys by its folder and name. */
  knownKeys?: string[] | { folder: string; name: string };
  checks: Checks;
}

export function isUnchecked({ checks }: ExtraSource): boolean {
  return !checks.packages && !checks.lists;
}

export function hasOwnKeys(extra: ExtraSource): boolean {
  return Boolean(extra.key ?? extra.knownKeys);
}

export function addressesOf({ url, fallbacks = [] }: ExtraSource): string[] {
  return [url, ...fallbacks];
}

/** Whether a repository of this name is one of the release's own. */
export function isOwn({ name, locations }: Vendor, repository: string): boolean {
  return [name, 'updates', ...Object.keys(locations[0]!.parts ?? {})].includes(repository);
}

export interface DnfSetup {
  triplet: Triplet;
  vendor: Vendor;
  extras: ExtraSource[];
  /** From `keyring:` lines. */
  keyrings: Buffer[];
}

/** One entry of an index's repositories.json. Its files are in the folder named by its place in the list. */
export interface IndexedRepository {
  repository: string;
  url: string;
  /** File names, by the kind of list. */
  lists: { primary: string; filelists?: string };
  /** File names of the keys that may sign its packages. None when they are not checked. */
  keys: string[];
  /** Set when it has module streams. */
  modular?: boolean;
}

export function repositoriesOf(index: { path: string }): IndexedRepository[] {
  return JSON.parse(fs.readFileSync(join(index.path, 'repositories.json'), 'utf8')) as IndexedRepository[];
}

export function encodePath(path: string): string {
  return path.split('/').map(encodeURIComponent).join('/');
}

/** With a release's own package and a format's toolchain, these make mock's build root. */
export const BASE = [
  ...['bash', 'coreutils', 'diffutils', 'dnf', 'findutils', 'gawk', 'grep', 'gzip', 'rpm', 'sed'],
  ...['shadow-utils', 'tar', 'util-linux'],
];

/** Without it, glibc would bring every language. */
export const LANGUAGE = 'glibc-minimal-langpack';

export const TOOLCHAIN_EXTRAS = ['info'];
