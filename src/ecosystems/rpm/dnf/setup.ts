/** What one triplet's dnf works with, and what its index holds. */
import fs from 'node:fs';
import { join } from 'node:path';
import type { Triplet } from '../../../triplet.ts';

/** One place where a release may be. */
export interface Location {
  release: string;
  /** The first that exists is used. A release may have none. */
  updates: string[];
}

/** What sets one rpm-based distribution apart. */
export interface Vendor {
  /** The name of the release's own repository. */
  name: string;
  /** As rpm names it. */
  architecture: string;
  /** The first that has the release is used. */
  locations: Location[];
  baseRequest: string[];
  /** The folder of its keys in distribution-gpg-keys, and the choice among the files there. */
  keyFolder: string;
  chooseKeys(names: string[]): string[];
  /** A flat folder that keeps superseded updates. */
  updatesArchive?: string;
}

/** What must be signed. The lists hold the packages' hashes, so either is enough. */
export interface Checks {
  packages: boolean;
  lists: boolean;
}

/** A `repository:` line for dnf. */
export interface ExtraSource {
  url: string;
  /** A URL or a file. Without one, the distribution's and the configured keys apply. */
  key?: string;
  checks: Checks;
}

export function isUnchecked({ checks }: ExtraSource): boolean {
  return !checks.packages && !checks.lists;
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
}

export function repositoriesOf(index: { path: string }): IndexedRepository[] {
  return JSON.parse(fs.readFileSync(join(index.path, 'repositories.json'), 'utf8')) as IndexedRepository[];
}

export function encodePath(path: string): string {
  return path.split('/').map(encodeURIComponent).join('/');
}
