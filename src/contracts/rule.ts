import type { Traces } from '../project/review/traces.ts';
import type { SourceView } from '../project/source-view.ts';
import type { Looker } from './feature.ts';
import type { Language } from './language.ts';
import type { Need, Want } from './need.ts';

/** One way to build a project. It knows no distribution. `top` is a folder of the project: empty, or with a slash at its end. */
export interface BuildRule {
  /** As `build.system` in mplayer.toml has it. */
  name: string;
  /** The files that select it, in order, for a triplet of this type. */
  files(type?: string): string[];
  /** Whether such a file is what builds the project, where the user has not said so. */
  suits?(source: SourceView, top: string, file: string): boolean;
  /** What it needs besides the toolchain. Each ecosystem's providers name the packages. */
  tools?(file: string): Need[];
  /** What the project's files say that every build needs. */
  wants?(source: SourceView, top: string): Promise<Want[]>;
  /**
   * Builds the working folder and installs into INSTALLED, with the selecting file as its argument. It has what
   * prelude.sh and flags.sh set, and RESUME when PROJECT and BUILD are the last build's.
   */
  script: string;
  /** For a build system whose optional features mplayer chooses. */
  looker?(): Promise<Looker>;
  /** Runs the project's own tests. It follows `script` in one shell, and both then have TESTS set. */
  test?: string;
  /** It takes its dependencies from this language's registry. Its toolchain and its layers are there when it runs. */
  language?: Language;
  traces?: Traces;
}
