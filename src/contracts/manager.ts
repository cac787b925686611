import type { Cpu } from '../../layers/sandbox/cpu.ts';
import { INPUTS, type Job } from '../../layers/sandbox/job.ts';
import type { Work } from '../../layers/work/work.ts';
import type { Digest } from '../../store/digest.ts';
import type { Layer } from '../../store/store.ts';
import type { DownloadOptions } from '../net/download.ts';

/** Where install and bootstrap jobs find the package files. */
export const PACKAGES = `${INPUTS}/packages`;

/** Where a manager's own jobs find its index, and where they leave their results. */
export const INDEX = `${INPUTS}/index`;
export const OUTPUT = `${INPUTS}/output`;

/** Where a package was found. It is not part of any key. */
export interface Origin {
  /** A name that stays the same when the mirror changes. */
  repository: string;
  /** The repository's address when the package was resolved, without credentials. */
  url?: string;
  /** A time at which the repository had it (ISO 8601), for snapshot archives. */
  date?: string;
  /** From the repository's address. */
  path: string;
}

export interface Package {
  name: string;
  version: string;
  architecture: string;
  sha256: Digest;
  size: number;
  /** Absent for a local package. */
  origin?: Origin;
}

/** A file of a source package that a repository has. */
export interface PublishedFile {
  name: string;
  /** In hexadecimal. */
  sha256: string;
  origin: Origin;
}

/** A package whose file is on disk, and matches its hash. */
export interface StagedPackage extends Package {
  file: string;
}

/** A package file that the project brings. Its content is in the store as a blob. */
export interface LocalPackage {
  name: string;
  sha256: Digest;
  size: number;
}

/** A question for the solver. Requirements and conflicts are in the package manager's own syntax. */
export interface Query {
  index: Layer;
  /** The root so far. It is empty for a base. */
  stack: Layer[];
  requirements: string[];
  conflicts: string[];
  /** All are to be installed, in place of the repositories' packages of their names. */
  local: LocalPackage[];
}

/** What turns a root into one that meets a query. */
export interface Change {
  install: Package[];
  /** Names. */
  remove: string[];
}

/** A change, or the solver's words for why there is none. */
export type Solution = Change | { unmet: string };

/** A step's work, with what a package manager needs besides. */
export interface ManagerWork extends Work {
  /** The tools root, for a manager that asks for it. */
  tools?: Layer;
  /** Set when the target's programs are not the host's kind. */
  cpu?: Cpu;
  transfer: DownloadOptions;
  offline: boolean;
  warn(text: string): void;
}

/**
 * One triplet's package manager. Its life cycle: `refresh` makes an index; `solve` turns queries into exact packages,
 * which mplayer downloads; `bootstrap` makes the base from the first set; `installJob` adds each later set on top.
 * Only `refresh`, `authenticate`, `listFiles` and `findSource` may use the network.
 * Creating a manager must be quick, because cached builds do it too.
 */
export interface PackageManager {
  /** JSON of all that decides the index: addresses, the content of keyrings, options. Another value means a refresh. */
  sources: unknown;
  usesTools: boolean;
  /** The requirements that make a base. */
  baseRequest: string[];
  /** What the vendor's own build roots have besides a format's toolchain. One that no repository has is only a warning. */
  toolchainExtras?: string[];
  /** The ending of package files, such as `.deb`. */
  extension: string;
  /** Regular expressions for paths that installing changes from run to run, and that no layer needs. */
  volatile: string[];
  /** The folders of its database, from the root. Even a question may write there. */
  database: string[];
  /** JSON of all that decides a base besides its packages, its volatile paths and the tools root: scripts, tool versions. */
  bootstrapInputs: unknown;
  /** JSON of all that decides a solver's answer besides the question, the index and the tools root. */
  solverInputs: unknown;

  /** Fetches and verifies the repositories' lists. Returns a folder inside `work.folder`. `backports` adds those, if any. */
  refresh(work: ManagerWork, backports?: boolean): Promise<string>;
  solve(work: ManagerWork, query: Query): Promise<Solution>;
  /** For repositories that sign their packages and not their lists. Throws unless the files may be installed. */
  authenticate?(work: ManagerWork, index: Layer, staged: StagedPackage[]): Promise<void>;
  /** The repositories' lists of files. Each line has a path without its first slash, spaces, and the packages that have it. */
  listFiles(work: ManagerWork, index: Layer): AsyncIterable<AsyncIterable<Buffer>>;
  /** The versions that the index has of a package, where that is quicker to tell than to solve for it. */
  versionsOf?(index: Layer, name: string): Promise<string[]>;
  /** The packages that are made from the source package of this name, or from that of a package of this name. */
  kinOf?: (index: Layer, name: string) => Promise<string[]>;
  /** The files of a source package whose version starts so, less its epoch. It is offline unless the index has its packages. */
  findSource?(work: ManagerWork, index: Layer, wanted: { name: string; version: string }): Promise<PublishedFile[]>;
  /** The addresses at which a package may be, best first, with credentials. */
  locate(origin: Origin, where: 'mirror' | 'snapshot'): string[];
  /** Whether its vendor is known to drop such a package once it is superseded, with no archive to find it in. */
  isFleeting?(origin: Origin): boolean;
  /** When each of a folder's package files was built, in seconds. */
  buildDates(work: ManagerWork, folder: string): Promise<number[]>;
  /** Makes a root inside `work.folder` from a folder of package files, and returns it. */
  bootstrap(work: ManagerWork, folder: string, epoch: number, packages: Package[]): Promise<string>;
  /** Runs in the target without a network, with the files in PACKAGES and SOURCE_DATE_EPOCH set. */
  installJob(change: Change): Job;
  /** Runs in the target, and writes a line to ANSWER for each requirement that no installed package meets. */
  unmetJob(requirements: string[]): Job;
  /** Files, by their path from the root, that let the package manager reach its repositories from a shell. */
  shellFiles(index: Layer): Record<string, string | Buffer>;
}

/** A package's file name in PACKAGES. */
export function stagedName({ name, architecture }: Package, extension: string): string {
  return `${name}_${architecture}`.replace(/[^\w+.@-]|^[.-]/g, '_') + extension;
}
