/** What `mplayer init` needs of an ecosystem to write a first packaging file. */
import type { About } from '../project/readers/fields.ts';

/** Texts, by their path in the project. */
export type Files = Record<string, string>;

export interface Starter {
  /** The packaging files that a build would find, and the folders in which they may lie. */
  existing: RegExp;
  folders?: RegExp;
  files(about: About, libraries: string[]): Files;
  /** A Python project has its name and version already. These add the distribution's names for what it needs. */
  pythonFiles: Files;
}
