/** Makes a job's script from .sh files. */
import { FILES } from '../../layers/sandbox/job.ts';
import { shellWord } from '../text/words.ts';
import { UNPACKED } from './handover.ts';
import { ANSWER, GIVEN } from './inspector.ts';
import { SEEDS, STOCK } from './language.ts';
import { INDEX, OUTPUT, PACKAGES } from './manager.ts';
import { REPOSITORY } from './repository.ts';
import { KIT, SOURCE_OUTPUT } from './source-package.ts';
import { UPSTREAM } from './upstream.ts';

type Value = string | { movable: string };

/**
 * A path that a build writes to, or finds its inputs at. A source package runs the same scripts without root, and has
 * every such path below MPLAYER_TOP, a folder that any user can write. So those scripts never spell one out.
 */
export const movable = (path: string): Value => ({ movable: path });

/** Where a build may leave warnings for the user, one on each line. */
export const WARNINGS = '/var/log/mplayer-warnings';

/** Where a package step may leave an answer for its next run. `Completed` says when that gets it. */
export const RECURRING = '/var/log/mplayer-recurring';

/** The lines of a build's log between which its tests run. */
export const [TESTS_START, TESTS_END] = ['mplayer: running the tests', 'mplayer: the tests have passed'];

/** Where a build notes its main commands. */
export const TRAIL = '/var/log/mplayer-trail';

const KNOWN = {
  // Where a build has the source, where it may work besides, and where it installs.
  PROJECT: movable('/project'),
  BUILD: movable('/build'),
  TMP: movable('/tmp'),
  INSTALLED: movable('/install_root'),
  // Where it may leave word for the package step, which does not pack it.
  NOTES: movable('/install_root/.mplayer'),
  FILES: movable(FILES),
  STOCK: movable(STOCK),
  WARNINGS: movable(WARNINGS),
  TRAIL: movable(TRAIL),
  ANSWER,
  GIVEN,
  INDEX,
  KIT,
  OUTPUT,
  PACKAGES,
  RECURRING,
  REPOSITORY,
  SEEDS,
  SOURCE_OUTPUT,
  UNPACKED,
  UPSTREAM,
};

const wordOf = (value: Value): string =>
  typeof value === 'string' ? shellWord(value) : `\${MPLAYER_TOP-}${shellWord(value.movable)}`;

const assignments = (values: [name: string, value: Value][]): string =>
  values.map(([name, value]) => `${name}=${wordOf(value)}\n`).join('');

/**
 * Joins files' texts, and constants for the files after them. The KNOWN variables that a file uses are set for it.
 * None is exported, so a project's build and a package's install scripts do not see them.
 *
 * Every line that starts with # is dropped, in a here-document too, so that rewording a comment changes no key.
 */
export function script(...parts: (string | Record<string, Value>)[]): string {
  const text = parts
    .map((part) => (typeof part === 'string' ? part : assignments(Object.entries(part))))
    .join('\n')
    .replace(/^[ \t]*(#.*)?\n/gm, '');
  const used = new Set(text.match(/(?<=\$\{?)[A-Z_]+/g));
  return assignments(Object.entries(KNOWN).filter(([name]) => used.has(name))) + text;
}
