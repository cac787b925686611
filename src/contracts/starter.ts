/** What `mplayer init` learns of a project, and what it needs of an ecosystem to write a first packaging file. */

export interface Facts {
  name: string;
  version: string;
  summary: string;
  maintainer: string;
  license: string;
}

/** Texts, by their path in the project. */
export type Files = Record<string, string>;

export interface Starter {
  /** The packaging files that a build would find, and the folders in which they may lie. */
  existing: RegExp;
  folders?: RegExp;
  /** Whatever a project says of itself must stay text in them. */
  files(facts: Facts, libraries: string[]): Files;
  /** A Python project has its name and version already. These add the distribution's names for what it needs. */
  pythonFiles: Files;
}
