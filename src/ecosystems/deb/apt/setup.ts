/** What one triplet's apt works with, and what its index holds. */
import fs from 'node:fs';
import { join } from 'node:path';
import type { Triplet } from '../../../triplet.ts';
import type { ExtraSource } from './extra-source.ts';
import type { Vendor } from './vendor.ts';

export interface AptSetup {
  triplet: Triplet;
  vendor: Vendor;
  extras: ExtraSource[];
  /** From `keyring:` lines. */
  keyrings: Buffer[];
  allowExpired: boolean;
  /** Adds the release's backports, where its mirror has them. */
  backports?: boolean;
  /** Fetches the lists of source packages of the suites that this picks, and no others. */
  sourcesOf?(suite: IndexedSuite): boolean;
  /** For a cross build: the architecture that it is for, whose packages are installed beside the root's own. */
  target?: AptSetup;
}

/** One line of an index's sources.json. */
export interface IndexedSuite {
  repository: string;
  url: string;
  suite: string;
  components: string[];
  date?: string;
  /** In the index of a cross build, where each architecture may have a mirror of its own. */
  architecture?: string;
}

export function suitesOf(index: { path: string }): IndexedSuite[] {
  return JSON.parse(fs.readFileSync(join(index.path, 'sources.json'), 'utf8')) as IndexedSuite[];
}

export function sourcesLine({ url, suite, components, architecture }: IndexedSuite, given: string[]): string {
  const options = [...(architecture ? [`arch=${architecture}`] : []), ...given].join(' ');
  return `deb ${options && `[${options}] `}${[url, suite, ...components].join(' ')}\n`;
}

/** apt copies a list from a `copy:` source, but only links to one from a `file:` source. */
export function aptUrl(url: string): string {
  return url.replace(/^file:/, 'copy:');
}
