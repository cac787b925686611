/** How a family of distributions packages the languages' toolchains. */

export type CompilerName = 'rust' | 'go' | 'node' | 'python' | 'java' | 'maven';

export interface Offer {
  /** In the package manager's syntax. */
  packages: string[];
  backports?: true;
}

export interface Compiler {
  /** The release's usual toolchain. */
  packages: string[];
  /** The names of the packages whose version is the toolchain's. */
  versioned: RegExp;
  /** Where such a package has its commands, if that is off the search path. */
  folder?(name: string): string | undefined;
  /** What the names of such a package's commands end in, as node-24 does. */
  suffix?(name: string): string | undefined;
  /** Other ways to this version or a later one, best first. */
  later?(version: string): Offer[];
  /** What a cross build needs besides these packages of the toolchain. A language that lacks it has no cross builds. */
  across?(packages: string[]): string[];
  /** What a package that was built with version `used` depends on. */
  runtime?(used?: string, least?: string, suffix?: string, graphical?: boolean): string[];
  /** Releases, oldest first, each with a version that it is known to have reached. */
  releases: [release: string, version: string][];
}

export type Compilers = Record<CompilerName, Compiler>;
