/** What `check` and `diff` need of a family of packages. */
import type { Job } from '../../layers/sandbox/job.ts';
import type { Triplet } from '../triplet.ts';

/** Saves what an address has in a file, and returns its path. Nothing when the server lacks it. */
export type Fetch = (url: string) => Promise<string | undefined>;

export interface Trying {
  /**
   * Defines these functions, which need no network:
   *
   * - `facts_of FILE` prints lines that start with `name`, `version`, `architecture`, `source`, `conffile`, `script NAME` before
   *   its text in base64, and `relation KIND` before a list with commas.
   * - `put FILE…` installs or upgrades, and keeps edited configuration. `purge NAME…` removes, with the configuration.
   * - `force FILE` unpacks without its dependencies, but overwrites nothing.
   * - `is_newer A B` compares two versions.
   */
  functions: Pick<Job, 'script' | 'files'>;
  /** The names of its package files. */
  ending: RegExp;
  /** A name that its tools take for a package, whatever the compression. */
  example: string;
  /** What an unpacked package has besides its files. */
  aside: RegExp;
  /** How `force` says that another package has a file. */
  clash: RegExp;
  /** What the package manager calls the copy of a configuration file that it does not use. */
  spare: RegExp;
  /** The field of a relation that brings a package, for a remedy. */
  dependsLine(name: string): string;
  /** Whether by custom a package enables its units, and whether it stops them when it is removed. */
  enablesUnits: boolean;
  stopsUnits: boolean;
  /** An upgrade stops to ask about a configuration file that has changed on both sides. */
  asksOfEdits?: true;
  /** What a base needs in order to boot. */
  init: string[];
  /** The addresses of the packages in a repository. Nothing when there is none at `url`. */
  listRepository(url: string, triplet: Triplet, fetch: Fetch): Promise<string[] | undefined>;
}
