/** How a family of distributions packages the libraries of an interpreter. */
import type { Interpreter } from '../project/readers/fields.ts';

/** The root that a module was built in. */
export interface BuiltIn {
  /** A package's version, without its epoch and its revision. */
  versionOf(name: string): string | undefined;
  /** Empty for a file that it lacks. */
  textOf(path: string): string;
}

export type Modules = Record<
  Interpreter,
  {
    /** The package of a library, such as Path-Tiny. */
    nameOf(library: string): string;
    /** What a package depends on whose files work only with this series of the interpreter. */
    abiOf(root: BuiltIn): string[];
  }
>;

/** The first version of a series, and that of the next: 3.3 and 3.4 for 3.3.8. */
export function seriesOf(version = ''): [first: string, next: string][] {
  const [, major, minor] = /^(\d+)\.(\d+)/.exec(version) ?? [];
  return major ? [[`${major}.${minor}`, `${major}.${Number(minor) + 1}`]] : [];
}
