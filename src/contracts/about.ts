/** The one description of a project that has no packaging file, and how a format renders it. */
import type { About, Version } from '../project/readers/fields.ts';
import type { Licence } from '../text/licences.ts';
import type { Action, RuntimePackages } from './format.ts';
import type { Providers } from './need.ts';

export type { About, Version };

export interface Wrapping {
  about: About;
  licence: Licence;
  /** In the package manager's syntax. */
  depends: RuntimePackages;
  strip: boolean;
}

/** A format's part in building such a project, for one triplet. */
export interface Renderer {
  /** The sections of mplayer.toml that apply, the most general first. */
  sections: string[];
  /** As in Plan. */
  nameScope: string;
  toolchain: string[];
  providers: Providers;
  /** Its packages must not depend on what every system has. */
  assumesBase: boolean;
  /** For the rule's script, as `ruleAction` takes them. */
  conventions: string;
  env: Record<string, string>;
  /** Reads a dependency in the package manager's own syntax. */
  requirements(text: string, file: string, line: number): string[];
  /** Turns /install_root into packages. */
  wrap(wrapping: Wrapping): Action;
}
