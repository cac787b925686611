/** The remote sources that a recipe names. */
import type { Job } from '../../layers/sandbox/job.ts';

/** Where a build finds them, each under its name. */
export const UPSTREAM = '/upstream';

/** By the names of coreutils' programs. */
export type Sums = Partial<Record<'md5' | 'sha1' | 'sha224' | 'sha256' | 'sha384' | 'sha512' | 'b2', string>>;

export interface UpstreamSource {
  /** A file's name, with no slash. */
  name: string;
  /** As the recipe has it. */
  address: string;
  /** The recipe, for messages. */
  from: string;
  /** With none, it is pinned by what arrives. */
  sums: Sums;
  /** Where it may be, best first. Those that are neither HTTP nor HTTPS are for `job`. */
  urls: string[];
  /** It is this file of the host, in place of a download. */
  file?: string;
  /**
   * Runs with the network, with an address and any pin to meet as its last arguments. In OUTPUT it leaves `content`, a
   * file or a folder. It may add `pin`, which names that content, and `summed`, a file that the sums are of.
   */
  job?: Job;
  /** Another value fetches it again. A checkout must have the other commits that its recipe names. */
  context?: string;
}

/** Whether a recipe builds the folder that it lies in, or what it fetches. */
export type Upstream = 'fetch' | 'project';
