import { INPUTS, type Job } from '../../layers/sandbox/job.ts';
import type { Examiner } from './inspector.ts';
import type { Upstream } from './upstream.ts';

/** A file of a source package, which lies beside the one that was named. */
export interface Part {
  name: string;
  /** In hexadecimal, where the package states it. */
  sha256?: string;
}

/** How an ecosystem's source packages become a project's folder. */
export interface SourcePackageFormat {
  /** All its files, the named one too. It reads no more than their list. */
  partsOf(file: string): Part[];
  /** What the job needs on the base. It is the format's toolchain, so that the build shares that layer. */
  toolchain: string[];
  /** Throws when the named file's signature is bad, and warns when its key is unknown. */
  checkSignature(file: string, examiner: Examiner): Promise<void>;
  /** Finds the parts in PACKAGES, gets the named one as its argument, checks the sums, and makes /output/source. */
  job: Job;
  /** What the folder then is to its packaging. */
  upstream: Upstream;
}

/** Where a job that makes a source package finds what it is brought, and where it leaves its files. */
export const KIT = `${INPUTS}/kit`;
export const SOURCE_OUTPUT = '/source_package';

/** Makes a source package, on the build's root and a copy of the source at the build's `sourcePath`. */
export interface SourceAction {
  job: Job;
  /** Files of the host, by their names in KIT. */
  files?: Record<string, string>;
}
