/** How a build tool or a packaging format shows in a project's files and in a log. Rules and ecosystems fill these in. */
import { childOf, type Bytes } from '../../../layers/tree/entry.ts';
import type { LogSigns } from '../../failure/signs.ts';
import { folderOf, type Files } from './files.ts';

export interface State {
  /** Files and folders. */
  paths?: Bytes[];
  /** A folder that a tool built in, apart from the source. */
  buildFolder?: Bytes;
}

/** What a tool leaves behind, known by a file that only it writes. */
export interface StateKind {
  /** The path of the telling file. */
  sign: RegExp;
  find(path: Bytes, files: Files): State | undefined;
}

export interface Tool {
  name: string;
  /** The words that run it. */
  words: RegExp;
  /** The names of the files that it reads unasked. */
  reads?: RegExp;
  /** Such a file in the top folder is enough to run it. */
  picked?: true;
  /** It is this language's client. Its file in the top folder runs it where nothing else builds the project. */
  language?: string;
  /** They count only when the build runs the tool. Otherwise it may need what is there. */
  states?: StateKind[];
}

export interface Traces {
  /** The paths of the files that start a build. */
  packaging?: RegExp;
  /** The paths of other files that its programs read by the line. */
  lists?: RegExp;
  /** The words with which one of its packaging files needs the project's checkout. */
  asksGit?: RegExp;
  /** Whether the packaging counts on upstream's files being just what upstream released. */
  isExact?(files: Files): boolean;
  /** The words that pick a tool by the files in the top folder. */
  picks?: RegExp;
  tools?: Tool[];
  states?: StateKind[];
  log?: LogSigns;
}

export const within = (folder: Bytes, names: string[]): Bytes[] => names.map((name) => childOf(folder, name));
export const beside = (path: Bytes, names: string): Bytes[] => within(folderOf(path), names.split(' '));
export const upTo = (path: Bytes, pattern: RegExp): Bytes => pattern.exec(path)![1]!;
