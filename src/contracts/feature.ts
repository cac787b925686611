/**
 * What a build can do without. mplayer lets the build system configure the project, which is a *look*, reads what it
 * sought, installs what the distribution has of that, and looks again until nothing is new.
 */
import type { SourceView } from '../project/source-view.ts';
import type { Need } from './need.ts';

/** One thing that a build system looked for. */
export interface Sought {
  /** Any of these will do. */
  needs: Need[];
  /** Absent where the build system does not tell. */
  missed?: boolean;
  /** The build stops without it. */
  required?: boolean;
  /** It was only seen in a linker's command, where another library's flags may have put it. */
  linked?: boolean;
  /** Only tests or examples ask for it. */
  aside?: boolean;
  /** An argument that keeps the build system from finding it. */
  against?: string;
}

export const REASONS = ['without', 'broke', 'unwanted', 'rival', 'conflict', 'unusable', 'absent'] as const;

export interface Feature {
  /** Or a setting of the project's own, as in `option(man-pages)`. */
  need: Need | `option(${string})`;
  packages?: string[];
  /** Why it is off. */
  off?: (typeof REASONS)[number];
  /** The entry of `[build] without` that keeps it off. */
  by?: string;
  /** That entry cannot hide it from the build, which has it through another package. */
  leaks?: true;
  /** The build system's arguments that turn it on, and those that keep it off. */
  for?: string[];
  against?: string[];
}

/** As it is reported. */
export interface ReportedFeature extends Feature {
  /** The packages of its libraries that the built files link to. */
  adds?: string[];
}

/** What a look left behind. */
export interface Seen {
  log: string;
  /** A file of the build's own folder, or nothing. */
  built(path: string): string;
}

/** How a rule's build system is watched. Its script calls the functions of `rules/features/features.sh`. */
export interface Looker {
  /** Whether the project's files look for anything. */
  seeks(source: SourceView, top: string): boolean;
  /** Its settings that a packager would change: those for manual pages and the like, and those for tests and the like. */
  settings(source: SourceView, top: string): Feature[];
  /** The questions to pkg-config and the compiler are noted for all rules. What this says of a need counts first. */
  read(seen: Seen, source: SourceView, top: string): Sought[];
}
