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

/** Refuses a slip of the fingers at once. Any other name may be a new release, so the mirror is asked. */
export function checkSuite({ type, release }: Triplet, config: Config, releases: string[]): void {
  if (releases.includes(release)) return;
  if (/^\d/.test(release) || (!config.mirrors[type] && nearest(release, releases))) {
    throw badTriplet(`Unknown ${type} release "${release}"`, suggest(release, releases));
  }
}
