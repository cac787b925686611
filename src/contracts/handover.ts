/** What mplayer needs to know of finished package files: to test, sign, list and compare them. */
import { INPUTS, type Job } from '../../layers/sandbox/job.ts';

/** Where an unpack job writes. */
export const UNPACKED = `${INPUTS}/unpacked`;

/** The distribution's own checker of packages. */
export interface Linter {
  /** The package that has it. */
  name: string;
  /** Gets package files as arguments, and writes a line to ANSWER for each finding. */
  job: Job;
  /** For the tools root's package of that name, where the target has none. */
  standIn?: Job;
  /** It judges a package by what is installed. So it runs on the build's root, with all that the packages depend on. */
  readsSystem?: true;
  /** A finding as it is to be shown and counted, if at all. */
  weighed?(finding: string): string | undefined;
  /** The file of a source package that it takes. */
  source: RegExp;
  error: RegExp;
}

export interface Handover {
  linter: Linter;
  /** Its name in the record that --repo keeps in a folder. */
  name: string;
  /** The names of the files that a package manager installs. */
  installable: RegExp;
  /** The names of outputs that only describe packages, and so get no SBOM. */
  companions?: RegExp;

  /** Unpacks the package file that is its argument into the folder UNPACKED/files. Nothing for any other file. */
  unpackJob(file: string): Job | undefined;

  /**
   * Runs on the base, and gets the names of package files in /output. For each it writes `file NAME` to ANSWER, and then
   * lines that start with `name`, `provides`, `depends` and `path`.
   */
  contentsJob: Job;
  /** Defines `installed_libraries`, which prints a package and a path for each installed file with .so in its name, or more. */
  functions: string;

  /** Writes a line to ANSWER for each package of its root: name, version and architecture, parted by spaces. */
  listJob: Job;
  /** The architecture of a package that suits every processor. */
  independent: string;
  /** A package URL's type and version, and the qualifiers that only this kind has. */
  purl(version: string): { type: string; version: string; qualifiers: string[] };

  /** Removes installed packages with their configuration, without a network. Names reach it as arguments. */
  removeJob(names: string[]): Job;
  /** Finds a failed install script in the output of a package manager that exits with 0 all the same. */
  scriptFailure?: RegExp;

  packageSigner(): Promise<PackageSigner>;
}

/** Of a signature that lies beside its package. */
export const SIGNATURE_ENDING = '.sig';

/** `clear` wraps a text. The other two are detached. */
export type SignatureForm = 'clear' | 'armor' | 'binary';

/** Signs bytes, or a file's content. */
export type Sign = (data: Buffer | { file: string }, form: SignatureForm) => Promise<Buffer>;

/** What signing has made of one package file: the bytes that take its place or its start's, or a file of their own. */
export interface Signed {
  name: string;
  bytes: Buffer;
  /** The unsigned file's content follows them, from this offset. */
  restFrom?: number;
}

/** Signs those of a build's files that can be. It runs on the host, so it only reads them as data. */
export type PackageSigner = (files: { name: string; file: string }[], sign: Sign) => Promise<Signed[]>;
