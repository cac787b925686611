/** The one description of a project that has no packaging file, and how a format renders it. */
import type { Licence } from '../text/licences.ts';
import type { Action, RuntimePackages } from './format.ts';
import type { Providers } from './need.ts';

export interface Version {
  /** As the project spells it: 1.2, 1.2-rc1. */
  release: string;
  /** For a commit after that release. */
  after?: { commits: number; id: string };
}

/** Every text is one line without control characters, but the description, whose paragraphs are parted by an empty line. */
export interface About {
  name: string;
  version: Version;
  summary: string;
  description: string;
  /** An SPDX expression. */
  license: string;
  homepage?: string;
  maintainer: string;
}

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
