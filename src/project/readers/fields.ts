/** The one description of a project, and what a reader of one kind of file adds to it. */
import type { Tree } from '../manifests.ts';
import type { SourceView } from '../source-view.ts';

export interface Version {
  /** As the project spells it: 1.2, 1.2-rc1. */
  release: string;
  /** For a commit after that release. */
  after?: { commits: number; id: string };
  epoch?: number;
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

/** A value is cut to this length, so that variables which repeat each other stay small. */
const MAX_VALUE = 2000;

/** A name that dpkg, rpm and pacman all take. */
export const PACKAGE_NAME = /^[a-z0-9][a-z0-9+.-]{1,127}$/;

/** In place of a source, for a value that nothing gave. */
export const DEFAULT = 'a default';

export const UNNAMED = 'project';

export interface Fact {
  value: string;
  /** A file, or a few words. */
  from: string;
}

/** Distributions name the packages of these interpreters' libraries after them. */
export type Interpreter = 'perl' | 'ruby';

export interface Library {
  of: Interpreter;
  /** As its registry spells it. */
  name: string;
  /** It is used through its programs, and keeps its own name. */
  isApplication?: boolean;
}

/** `member` is that of the fact's reader, and `library` that of its file. */
export type Facts = Partial<Record<keyof About, Fact & { member?: string; library?: Library }>>;

/** One fact that mplayer worked out, for the user to check. */
export interface Inferred extends Fact {
  field: string;
}

/**
 * What a file says, with its quotes and escapes undone. A value that only running the file would tell is left out.
 * Of a list, the first that suits the field counts.
 */
export type Fields = Partial<Record<keyof About, string | (string | undefined)[]>> & { library?: Library };

export interface Context {
  /** Its `text` never throws, which suits prose. That of its project can take any bytes but a NUL, which suits code. */
  source: SourceView;
  /** Its `text` throws for a file that is no UTF-8. For data. */
  tree: Tree;
  /** The project's name, as the readers before this one tell it. */
  name: string;
}

export interface FileReader {
  /** The paths of its files, or what finds them. */
  files: RegExp | ((context: Context) => string[]);
  /** A file that is broken gets a `badInput`, which becomes a warning. */
  read(path: string, context: Context): Fields;
  /** Its files are not written to hold these fields, so a single word is no summary. */
  isProse?: true;
  /** The folder of the workspace's member that its files describe. */
  member?: string;
}

/** With each variable's value in its place, or nothing if one is unknown. `use` has the name as its first group that matches. */
export function expanded(text: string, use: RegExp, valueOf: (name: string) => string | undefined): string | undefined {
  let isKnown = true;
  const whole = text.slice(0, MAX_VALUE).replace(use, (_, ...groups: unknown[]) => {
    const name = groups.slice(0, -2).find(Boolean) as string | undefined;
    const value = name && valueOf(name);
    isKnown &&= value !== undefined;
    return value ?? '';
  });
  return isKnown ? whole.slice(0, MAX_VALUE) : undefined;
}
