/** What a build is told of the release that it makes. */
import type { Version } from '../project/readers/fields.ts';

export interface Release {
  /** The package's, as the project spells it, and as `1.2+git3.abc1234` for a later commit. Nothing where only the build will tell. */
  version?: string;
  /** The same, spelled as the project's tags are: `v1.2`. */
  tag?: string;
  /** Nothing in the project states that version. */
  isGuess?: boolean;
  /** HEAD's id, in a checkout. */
  commit?: string;
  /** Of that commit, or else of the package, in seconds. */
  time: number;
}

/** As RFC 3339 has it. */
export const dateOf = (time: number): string => new Date(time * 1000).toISOString().replace('.000', '');

/** The part of a build action that concerns its release. The plan says what it knows, and `Source.tell` acts on that. */
export interface Telling {
  /** Of a wrapped project. */
  version?: Version;
  /** It comes from one of the project's files, or from a tag, and not from a default. */
  isStated?: boolean;
  /** The project has no packaging file, so its placeholders for the version are filled in. */
  fills?: boolean;
  /** It runs commands of mplayer.toml, which get every variable. */
  hasCommands?: boolean;
  /** Set by `Source.tell`. It is in no key: whoever uses a part of it puts that part in a job. */
  release?: Release;
  /**
   * The job's file of this name has what the linker stamps. When that is anything, what the build adds to the compiler's
   * `cache`, a folder that goes by content, is kept for the next build of the same source on the same root.
   */
  relinks?: { file: string; cache: string };
}
