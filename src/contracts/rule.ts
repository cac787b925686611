import type { FileReader } from '../project/readers/fields.ts';
import type { Traces } from '../project/review/traces.ts';
import type { SourceView } from '../project/source-view.ts';
import type { Looker } from './feature.ts';
import type { Language } from './language.ts';
import type { Need, Want } from './need.ts';

/** A file or a folder that a program takes in as it is compiled. Both paths are from the project's top. */
export interface Embedded {
  path: string;
  /** The code that names it. */
  from: string;
}

/** One way to build a project. It knows no distribution. `top` is a folder of the project: empty, or with a slash at its end. */
export interface BuildRule {
  /** As `build.system` in mplayer.toml has it. */
  name: string;
  /** The files that select it, in order, for a triplet of this type. */
  files(type?: string): string[];
  /** For a file that is named after its project, and that `files` has as `*.ending`: the one in `top` that builds. */
  pick?(source: SourceView, top: string, name: string): string | undefined;
  /** Whether such a file is what builds the project, where the user has not said so. */
  suits?(source: SourceView, top: string, file: string): boolean;
  /** Its file is a manifest, as a language's is: a makefile beside it that installs nothing is for the developers. */
  isManifest?: true;
  /** It gives way to the files that mplayer.toml or a release file lists. */
  isLastResort?: true;
  /** They describe a project that it builds, before any other build system's file does. */
  readers?(top: string, file: string): Promise<FileReader[]>;
  /** What it needs besides the toolchain. Each ecosystem's providers name the packages. */
  tools?(file: string): Need[];
  /** What the project's files say that every build needs. `env` has the user's variables for the build. */
  wants?(source: SourceView, top: string, file: string, env: Record<string, string>): Promise<Want[]>;
  /** What they say that the installed programs load. */
  runs?(source: SourceView, top: string, file: string, env: Record<string, string>): Promise<Want[]>;
  /** A front end that makes one of these is built first. */
  embeds?(source: SourceView, top: string): Promise<Embedded[]>;
  /**
   * Builds the working folder and installs into INSTALLED, with the selecting file as its argument. It has what
   * prelude.sh and flags.sh set, and RESUME when PROJECT and BUILD are the last build's.
   *
   * It may fail with the line `error: the build lacks NEED, NEED`, and the search then supplies them all. It may leave lines
   * for run time in NOTES/needs. Each has the file that asks, a need, and bounds such as `>= 1.2 < 2` or the word
   * `optional`, parted by tabs.
   */
  script: string;
  /** What the last build left would be installed again, so it never has RESUME. */
  startsAfresh?: true;
  /** For a build system whose optional features mplayer chooses. */
  looker?(): Promise<Looker>;
  /** Runs the project's own tests. It follows `script` in one shell, and both then have TESTS set. */
  test?: string;
  /** It takes its dependencies from this language's registry. Its toolchain and its layers are there when it runs. */
  language?: Language;
  traces?: Traces;
}
