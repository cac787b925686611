/** Chooses how a project without a packaging file is built, and reads what that needs. */
import { posix } from 'node:path';
import { MplayerError } from '../../store/error.ts';
import type { Want } from '../contracts/need.ts';
import { MANIFEST_FILE } from '../project/left-out.ts';
import type { Project } from '../project/project.ts';
import { ASIDE, type SourceView } from '../project/source-view.ts';
import { ADAPTIVE_RULES } from '../rules/index.ts';
import { someOf } from '../text/words.ts';
import { compiledFileIn, scriptsOf, type Scripts } from './scripts.ts';
import type { Settings } from './settings.ts';

/** Where the build files are, in projects that have none at the top. */
const SUBFOLDERS = ['src/', 'source/', 'build/cmake/', 'build/meson/', 'cmake/', 'unix/', 'linux/'];

/** Build systems that mplayer has no rule for. */
const FOREIGN =
  /^(pom\.xml|build\.(gradle(\.kts)?|zig|xml)|SConstruct|wscript|Package\.swift|mix\.exs|(Makefile|Build)\.PL|[^/]+\.(pro|cabal|gemspec|sln))$/;

/** Where no rule suits such a file, it describes a library. */
const LIBRARY = /^(Cargo\.toml|go\.mod)$/;

export interface Method {
  /** A place in ADAPTIVE_RULES, with the file that selects it and that file's folder, which is empty or ends in a slash. */
  rule?: { place: number; file: string; top: string };
  /** A makefile that gave way to it. */
  passedOver?: string;
  /** For a project without a rule, or whose makefile installs nothing. */
  scripts?: Scripts;
  wants: Want[];
  /** The submodules that have no files. */
  emptySubmodules: string[];
}

export type Wish = Pick<Settings, 'system' | 'folder'> & { hasScript: boolean; hasFiles: boolean };

function emptySubmodulesOf(source: SourceView): string[] {
  const paths = [...source.text('.gitmodules').matchAll(/^[ \t]*path[ \t]*=[ \t]*(\S(?:.*\S)?)/gm)].map(
    ([, path]) => path!,
  );
  return paths.filter((folder) => !source.paths.some((path) => path.startsWith(`${folder}/`)));
}

function cannotBuild(source: SourceView, name: string, looked: string[], { system }: Wish): MplayerError {
  const [[foreign], [library]] = [source.matching(FOREIGN), source.matching(LIBRARY)];
  const compiled = compiledFileIn(source, name);
  const sign = system
    ? `${MANIFEST_FILE} asks for ${system}`
    : foreign
      ? `it has ${foreign}, for which mplayer has no rule`
      : library
        ? `its ${library} has no program`
        : compiled
          ? `it has ${compiled}, and no build file`
          : 'it has no build file, and no script that starts with #!';
  const scripts = system ? '' : ', at the top and in folders such as src, and for scripts at the top and in bin';
  return new MplayerError('no-build-rule', `Cannot tell how to build ${source.project.folder}: ${sign}`, {
    hint: `Give the commands as script = "…" under [build] in ${MANIFEST_FILE}, or list the files to install under [files]. mplayer looked for ${someOf(looked, 20) || 'scripts'}${scripts}.`,
  });
}

/** Advice for a project that failed with the rule for `used`, and has a file for another one. */
export function otherSystem(project: Project, used: unknown): string {
  const files = ADAPTIVE_RULES.flatMap(({ system, files }) =>
    system && !['script', 'bundle'].includes(system) ? files().map((file) => ({ system, file })) : [],
  );
  const failed = files.find(({ file }) => file === used)?.system;
  // Beside a compiled system's file, a makefile mostly just calls that.
  const other = files.find(
    ({ system, file }) =>
      system !== failed && system !== 'python' && (system !== 'make' || failed === 'python') && project.has(file),
  );
  return failed && other
    ? `To build with ${other.file} instead, write system = "${other.system}" under [build] in ${MANIFEST_FILE}.`
    : '';
}

type Choice = NonNullable<Method['rule']>;

/**
 * Beside a language's manifest, a makefile that installs nothing in the system's folders is for the developers, unless it may compile C. Such
 * a manifest at the top does not hide a C project's files in a subfolder, either.
 */
function givesWay(source: SourceView, one: Choice, other: Choice): boolean {
  const [rule, later] = [ADAPTIVE_RULES[one.place]!, ADAPTIVE_RULES[other.place]!];
  if (rule.language) return !later.language && later.system !== 'make' && later.system !== 'python';
  if (rule.system !== 'make' || !later.language || one.top !== other.top) return false;
  const text = [one.top + one.file, ...source.matching(/^[^/]+\.mk$/)].map((path) => source.text(path)).join('\n');
  const installs = /^install\b[^=\n]*:/m.test(text) && /\$[({](DESTDIR|PREFIX|prefix)\b|\s\/(usr|opt)\//.test(text);
  const calls = later.traces?.tools?.some(({ words }) => words.test(text));
  return !installs && (calls || !source.matching(/\.(c|cc|cpp)$/).some((path) => !ASIDE.test(path)));
}

export async function methodOf(source: SourceView, type: string, name: string, wish: Wish): Promise<Method> {
  const { system, folder, hasScript, hasFiles } = wish;
  const method: Method = { wants: [], emptySubmodules: emptySubmodulesOf(source) };
  const candidates = ADAPTIVE_RULES.flatMap((rule, place) =>
    !system || rule.system === system ? rule.files(type).map((file) => ({ place, file })) : [],
  );
  const tops = folder ? [posix.join(folder, '/').replace(/^\.\/$/, '')] : ['', ...SUBFOLDERS, `${name}/`];
  const fitting = tops
    .flatMap((top) => candidates.map((one) => ({ ...one, top })))
    .filter(
      ({ top, file, place }) =>
        source.has(top + file) && (system || (ADAPTIVE_RULES[place]!.suits?.(source, top) ?? true)),
    );
  const rule = fitting.find((one) => !fitting.some((other) => givesWay(source, one, other)));
  const passedOver = rule && ADAPTIVE_RULES[rule.place]!.language && rule !== fitting[0] ? fitting[0]!.file : undefined;
  const wants = (rule && (await ADAPTIVE_RULES[rule.place]!.wants?.(source, rule.top))) ?? [];
  // A header that the build generates must not come from the distribution's package of this same project.
  const own = new RegExp(`^(header|library)\\((lib)?${name.replace(/^lib/, '').replace(/[+.]/g, '\\$&')}[-_./)]`, 'i');
  method.wants = wants.filter(
    ({ need }, place) => !own.test(need) && wants.findIndex((other) => other.need === need) === place,
  );
  if (hasScript || system === 'none') return { ...method, wants: hasScript ? method.wants : [] };

  const isProduct =
    !compiledFileIn(source, name) && source.matching(FOREIGN).length + source.matching(LIBRARY).length === 0;
  const scripts = system === 'scripts' || (isProduct && !system) ? scriptsOf(source, name) : undefined;
  if (rule || scripts || (hasFiles && isProduct && !system)) return { ...method, rule, scripts, passedOver };
  throw cannotBuild(
    source,
    name,
    candidates.map(({ file }) => file),
    wish,
  );
}
