/** Decides whether a build system can be trusted to continue from its last run. */
import fs from 'node:fs';
import type { Entry } from '../../../layers/tree/entry.ts';
import type { Key } from '../../../store/digest.ts';
import { SOURCE_FOLDER } from './source.ts';

/** Files that say how to build. Few build systems redo everything that depends on them. */
const BUILD_DEFINITION =
  /(^|\/)((GNU)?[Mm]akefile(\.\w+)?|CMakeLists\.txt|[^/]*\.(mk|mak|m4|ac|in|cmake)|configure|autogen\.sh|multipackager[^/]*\.sh|meson[._](build|options)(\.txt)?|debian\/(rules|patches\/.*))$/;
/** A compiler's input, which every build system watches. */
const COMPILED = /\.(c|cc|cpp|cxx|m|s|S|f|f90|vala|go|rs|java)$/;

/** What a workspace was built from. */
export interface State {
  /** The key of all the build's inputs but the source. */
  setting: Key;
  /** Nothing in a workspace is flushed, so it is not trusted after a restart. */
  boot: string;
  /** The build system keeps a record of the files that each object was made from. */
  tracksHeaders: boolean;
  entries: Entry[];
  /** The source files that the build itself changed or deleted. */
  altered: string[];
}

export const bootId = (): string => fs.readFileSync('/proc/sys/kernel/random/boot_id', 'utf8');

const shown = (path: string): string => path.slice(SOURCE_FOLDER.length + 1);

/** The files to rewrite, or why the build must start afresh. `repeats` is as in BuildAction. */
export function changesSince(
  state: State | undefined,
  setting: Key,
  entries: Entry[],
  repeats: boolean,
): Entry[] | string {
  if (!state || state.boot !== bootId()) return 'there is no finished build to continue';
  if (state.setting !== setting) return 'the dependencies or the settings changed';
  // make does not see that a wildcard now matches other files.
  const shape = (list: Entry[]): string =>
    JSON.stringify(list.map(({ path, type, mode, target }) => [path, type, mode, target]));
  if (shape(state.entries) !== shape(entries)) return 'files were added, removed or renamed';
  const changed = entries.filter((entry, place) => entry.content !== state.entries[place]!.content);
  const altered = state.altered.find((path) => repeats || changed.some((entry) => entry.path === path));
  if (altered) return `the last build changed its own source, ${shown(altered)}`;
  const risky = changed.find(
    ({ path }) => BUILD_DEFINITION.test(path) || !(state.tracksHeaders || COMPILED.test(path)),
  );
  return risky ? `the build system may not notice the change of ${shown(risky.path)}` : changed;
}
