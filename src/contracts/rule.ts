import type { Traces } from '../project/review/traces.ts';
import type { SourceView } from '../project/source-view.ts';
import type { Language } from './language.ts';
import type { Need, Want } from './need.ts';

/** One way to build a project. It knows no distribution. */
export interface BuildRule {
  /** The formats treat two names apart: `script` may do anything, and `python` is built with each one's own tools. */
  name: string;
  /** The files that select it, in order. `type` is the triplet's, where one is known. */
  files(type?: string): string[];
  /** What it needs besides the toolchain. */
  tools?: Need[];
  /**
   * Builds the working folder and installs into /install_root, with the selecting file as its argument. It has JOBS,
   * OPTIONS, the distribution's folders and flags, and RESUME when /project and /build are the last build's.
   */
  script?: string;
  /** It takes its dependencies from this language's registry. Its toolchain and its layers are there when it runs. */
  language?: Language;

  /** The rest is for a project without a packaging file. This is its name in mplayer.toml. */
  system?: string;
  /** In place of `script`. It may guess, and has the functions of rules/place.sh. */
  adaptive?: string;
  /** Whether its file, in the folder `top`, is what builds the project, where the user has not said so. */
  suits?(source: SourceView, top: string): boolean;
  /** What its files in that folder say that every build needs. */
  wants?(source: SourceView, top: string): Promise<Want[]>;

  traces?: Traces;
}

/** The rule of one project. */
export interface Rule extends BuildRule {
  /** The file that selected it. */
  file: string;
}
