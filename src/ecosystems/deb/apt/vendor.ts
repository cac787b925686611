import { distance } from 'fastest-levenshtein';
import type { Config } from '../../../config/config.ts';
import { nearest, suggest } from '../../../text/suggest.ts';
import { badTriplet, type Triplet } from '../../../triplet.ts';

/** A suite that may be at one of several addresses, or at none. */
export interface Companion {
  repository: string;
  urls: string[];
  suite: string;
}

/** What sets one apt-based distribution apart. */
export interface Vendor {
  releases: string[];
  /** The first that has the release is used. */
  mirrors: string[];
  /** Whether the last mirror is the vendor's archive of old releases. */
  lastIsArchive: boolean;
  /** A mirror that the architecture is moving to. It is asked before the archive. */
  successor?: string;
  /** Whether the release's installer links /bin and its like into /usr, although its packages do not. */
  mergesUsr: boolean;
  /** The first must exist. The others are used where the mirror has them. */
  components: string[];
  /** The update suites that go with a mirror. */
  companions(mirror: string): Companion[];
  /** File names in /usr/share/keyrings. On the host, only the first must exist. */
  keyrings: string[];
  /** Whether the host's own keyrings serve. If not, the tools root's do. */
  keysOnHost: boolean;
  /** A repository's address in the snapshot archive, at a time like 20260101T000000Z. */
  snapshot(repository: string, stamp: string): string | undefined;
}

/** In the order in which they are asked. */
export function mirrorsOf({ mirrors, successor }: Vendor): string[] {
  return successor ? mirrors.toSpliced(-1, 0, successor) : mirrors;
}

/** Refuses a slip of the fingers at once. Any other name may be a new release, so the mirror is asked. */
export function checkSuite({ type, release }: Triplet, config: Config, releases: string[]): void {
  if (releases.includes(release)) return;
  const slip =
    !config.mirrors[type] && distance(release, nearest(release, releases) ?? '') < Math.min(release.length / 2, 3);
  if (/^\d/.test(release) || slip) {
    throw badTriplet(`Unknown ${type} release "${release}"`, suggest(release, releases));
  }
}
