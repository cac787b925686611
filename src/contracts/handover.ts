/** What --test-install and --repo need to know of each kind of package file. */
import { INPUTS, type Job } from '../../layers/sandbox/job.ts';

/** Where an index job writes. */
export const REPOSITORY = `${INPUTS}/repository`;

/** The name of a repository that --repo makes, for a package manager that wants one. */
export const REPOSITORY_NAME = 'mplayer';

export interface Signature {
  /** An index file or a package, by its path from the repository's top. */
  file: string;
  /** The signature's own path. */
  name: string;
  /** `clear` wraps the text. The other two are detached. */
  form: 'clear' | 'armor' | 'binary';
}

export interface Handover {
  /** Removes installed packages with their configuration, without a network. Names reach it as arguments. */
  removeJob(names: string[]): Job;
  /** Finds a failed install script in the output of a package manager that exits with 0 all the same. */
  scriptFailure?: RegExp;

  /** Where the indexing tool runs: on the triplet's base, or on the tools root. */
  indexRoot: 'base' | 'tools';
  /** What has to be installed there for it. */
  indexTools: string[];
  /**
   * Reads the package files in PACKAGES, and writes the index into REPOSITORY as regular files and folders. They are
   * delivered beside the packages. Their names must not depend on their content.
   */
  indexJob: Job;
  /** What to sign when a key is given. `packages` are the files' names. */
  signatures(packages: string[]): Signature[];
}
