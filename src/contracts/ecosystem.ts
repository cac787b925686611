import type { Config } from '../config/config.ts';
import type { Vocabulary } from '../config/parse.ts';
import type { OutputNames } from '../project/left-out.ts';
import type { Traces } from '../project/review/traces.ts';
import type { Triplet } from '../triplet.ts';
import type { Format } from './format.ts';
import type { Handover } from './handover.ts';
import type { PackageManager } from './manager.ts';
import type { RepositoryFormat } from './repository.ts';
import type { SourcePackageFormat } from './source-package.ts';
import type { Starter } from './starter.ts';
import type { Trying } from './trying.ts';

export interface Distribution {
  format: Format;
  /** The releases that completion offers. Any other can be typed. */
  usualReleases: string[];
  /** Its format and its manager take a triplet that has `builtOn`. */
  crossBuilds?: boolean;
  /** Throws for a release or an architecture that is known to be wrong without asking a server. */
  check(triplet: Triplet, config: Config): void;
  manager(triplet: Triplet, config: Config): PackageManager;
}

/** A distribution's line in its ecosystem's list. */
export interface Listed {
  load(): Promise<Distribution>;
  /** The ID in its os-release, where that is not the type. Package URLs name it so too. */
  id?: string;
  /** The release that suits a host of this family, from the fields of its os-release. */
  onHost?(os: Record<string, string | undefined>): string | undefined;
}

export interface HostCheck {
  name: string;
  /** Returns what it found, or throws with the remedy as the hint. */
  test(): Promise<string> | string;
  /** Builds can work without it. */
  optional?: boolean;
}

/** One family of packages: deb, rpm or Arch. Every command loads all three, so whatever is large is loaded on demand. */
export interface Ecosystem extends Omit<Vocabulary, 'checkType'> {
  /** As `init` takes it. */
  name: string;
  /** By the type in a triplet. A derivative comes after its parent. */
  distributions: Record<string, Listed>;
  /** The Debian packages that it needs in the tools root. */
  tools: string[];
  /** The programs that it runs on the host, with the Debian package that has each. */
  hostPrograms?(): Record<string, string>;
  outputs: OutputNames;
  /** For a family that has them, with the ending of their names. */
  sourcePackages?: { ending: RegExp; load(): Promise<SourcePackageFormat> };
  handover(): Promise<Handover>;
  repository(): Promise<RepositoryFormat>;
  trying(): Promise<Trying>;
  starter(): Promise<Starter>;
  traces: Traces;
  /** What `mplayer doctor` checks of the host for it. */
  checks?(config: Config): Promise<HostCheck[]>;
}
