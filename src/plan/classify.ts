/** The one decision of how a folder becomes packages: by a packaging file's own commands, or by which rule, and why. */
import { posix } from 'node:path';
import type { Digest } from '../../store/digest.ts';
import { MplayerError } from '../../store/error.ts';
import type { Packaging } from '../contracts/format.ts';
import type { Want } from '../contracts/need.ts';
import { MANIFEST_FILE } from '../project/left-out.ts';
import type { Project } from '../project/project.ts';
import { ASIDE, type SourceView } from '../project/source-view.ts';
import type { Extras } from '../rules/extras/index.ts';
import { extrasOf } from '../rules/extras/study.ts';
import { frontEndsOf, type FrontEnd } from '../rules/front-end/find.ts';
import { RULES, ruleNamed } from '../rules/index.ts';
import { isPythonProject } from '../rules/python/index.ts';
import { foldersNamedIn, someOf } from '../text/words.ts';

import { compiledFileIn, scriptsOf, type Scripts } from './scripts.ts';

/** Where the build files are, in projects that have none at the top. */
const SUBFOLDERS = ['src/', 'source/', 'build/cmake/', 'build/meson/', 'cmake/', 'unix/', 'linux/'];

/** Build systems that mplayer has no rule for. */
const FOREIGN = /^(build\.(zig|xml)|SConstruct|wscript|Package\.swift|mix\.exs|[^/]+\.(cabal|sln))$/;

/** Where no rule suits such a file, it describes a library. */
const LIBRARY = /^(Cargo\.toml|go\.mod)$/;

/** multipackager's projects count on this order, after their scripts. These files also come before a recipe's commands. */
const MULTIPACKAGERS =
  'setup.py configure autogen.sh CMakeLists.txt Makefile meson.build GNUmakefile makefile pyproject.toml'.split(' ');

/** With its script, these show that a project was written for multipackager, which ran no recipe's commands. */
const ITS_SETTINGS = ['multipackager.conf', 'stpacman.cfg'];

const DOCUMENTS =
  /^(README|Readme|readme|NEWS|CHANGES|CHANGELOG|HISTORY|NOTICE)(\.(md|markdown|mkdn?|mdown|mdwn|rst|txt|adoc))?$/;

/** What the user and the format have to say. */
export interface Wish {
  type: string;
  name: string;
  packaging?: Pick<Packaging, 'path' | 'commands'>;
  /** From --native and --no-native. */
  native?: boolean;
  system?: string;
  folder?: string;
  hasScript?: boolean;
  hasFiles?: boolean;
  /** A release file lists the project's commands, and nothing that a build would make. */
  listsAll?: boolean;
  /** A file by which the makers build their packages with a language's own client, and the folder in which that runs. */
  releasedBy?: { path: string; top: string };
}

/** A rule, with the file that selects it and that file's folder. */
export interface Choice {
  rule: string;
  file: string;
  top: string;
}

export interface Way {
  /** The packaging file's own commands build. */
  native?: boolean;
  choice?: Choice;
  /** A makefile that gave way to it. */
  passedOver?: string;
  /** For a project without a rule, or whose makefile installs nothing. */
  scripts?: Scripts;
  /** Why this way was taken and not another. */
  notice?: string;
}

/** What a wrapped build goes by, besides its way. */
export interface Surroundings {
  wants: Want[];
  /** The submodules that have no files. */
  emptySubmodules: string[];
  /** As in a blueprint. */
  documents: Record<string, Digest>;
  named: string[];
  extras?: Extras;
  frontEnds?: FrontEnd[];
}

function cannotBuild(source: SourceView, looked: string[], { name, system }: Wish): MplayerError {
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
    hint: `Give the commands as script = "…" under [build] in ${MANIFEST_FILE}, or list the files to install under [files]. mplayer looked for ${someOf([...new Set(looked)], 20) || 'scripts'}${scripts}.`,
  });
}

const toBuildWith = ({ file, rule }: Omit<Choice, 'top'>): string =>
  `To build with ${file} instead, write system = "${rule}" under [build] in ${MANIFEST_FILE}.`;

/** Advice for a project that failed with the rule for `used`, and has a file for another one. */
export function otherSystem(project: Project, used: unknown): string {
  const files = RULES.flatMap(({ name, files }) =>
    ['script', 'bundle'].includes(name) ? [] : files().map((file) => ({ rule: name, file })),
  );
  const failed = files.find(({ file }) => file === used)?.rule;
  // Beside a compiled system's file, a makefile mostly just calls that.
  const other = files.find(
    ({ rule, file }) =>
      rule !== failed && rule !== 'python' && (rule !== 'make' || failed === 'python') && project.has(file),
  );
  return failed && other ? toBuildWith(other) : '';
}

const makefilesOf = (source: SourceView, { top, file }: Choice): string =>
  [top + file, ...source.matching(/^[^/]+\.mk$/)].map((path) => source.text(path)).join('\n');

/**
 * Beside a language's manifest, a makefile that installs nothing in the system's folders is for the developers, unless it may compile C. Such
 * a manifest at the top does not hide a C project's files in a subfolder, either.
 */
function givesWay(source: SourceView, one: Choice, other: Choice, { releasedBy }: Wish): boolean {
  const [rule, later] = [ruleNamed(one.rule), ruleNamed(other.rule)];
  const isManifest = later.language || later.isManifest || later.name === 'python';
  if (rule.language) return !isManifest && later.name !== 'make';
  if (rule.name === 'make' && releasedBy?.top === other.top && ['go', 'cargo'].includes(later.name)) return true;
  if (rule.name !== 'make' || !isManifest || one.top !== other.top) return false;
  const text = makefilesOf(source, one);
  const installs = /^install\b[^=\n]*:/m.test(text) && /\$[({](DESTDIR|PREFIX|prefix)\b|\s\/(usr|opt)\//.test(text);
  const calls = later.traces?.tools?.some(({ words }) => words.test(text));
  return !installs && (calls || !source.matching(/\.(c|cc|cpp)$/).some((path) => !ASIDE.test(path)));
}

/** Whether a spec's or a PKGBUILD's commands build. `first` is the rule that multipackager would take. */
function ownCommands(source: SourceView, { packaging, native, ...wish }: Wish, first?: Choice): Way {
  if (!packaging || packaging.commands === 'never') return {};
  const { path, commands } = packaging;
  const isGiven = wish.hasScript || wish.system !== undefined;
  if (native || commands === 'none' || !(first || isGiven)) return { native: native || commands !== 'none' };
  if (commands === 'some') return {};
  const isRules = native === false || first?.rule === 'script' || ITS_SETTINGS.some((file) => source.has(file));
  const file = isGiven ? MANIFEST_FILE : first!.file;
  return isRules
    ? { notice: `${file} builds, as in multipackager, and not the commands of ${path}. --native uses those` }
    : {
        native: true,
        notice: `${path} has a source and commands of its own, so they build, and not ${file}. --no-native uses that`,
      };
}

export function classify(source: SourceView, wish: Wish): Way {
  const { type, name, packaging, system, folder } = wish;
  const candidates = RULES.flatMap((rule) =>
    (system ? rule.name === system : !(rule.isLastResort && wish.hasFiles))
      ? rule.files(type).map((file) => ({ rule: rule.name, file }))
      : [],
  );
  const tops = folder
    ? [posix.join(folder, '/').replace(/^\.\/$/, '')]
    : [...new Set(['', wish.releasedBy?.top ?? '', ...SUBFOLDERS, `${name}/`])];
  const present = tops
    .flatMap((top) =>
      candidates.map(({ rule, file }) => ({ rule, file: ruleNamed(rule).pick?.(source, top, name) ?? file, top })),
    )
    .filter(({ top, file }) => source.has(top + file));
  const fitting = present.filter(
    ({ rule, top, file }) => system || (ruleNamed(rule).suits?.(source, top, file) ?? true),
  );
  const isStanding = (one: Choice): boolean => !fitting.some((other) => givesWay(source, one, other, wish));
  const usual = fitting.find(isStanding);

  const rank = ({ rule, file }: Choice): number => (rule === 'script' ? 0 : MULTIPACKAGERS.indexOf(file) + 1 || NaN);
  const known = fitting.filter((one) => one.top === '' && rank(one) >= 0).sort((a, b) => rank(a) - rank(b));
  const own = ownCommands(source, wish, known[0]);
  if (own.native) return own;
  const first = packaging && !system ? known.find(isStanding) : undefined;
  let choice = first ?? usual;
  const order =
    first &&
    first.rule !== usual!.rule &&
    `${first.file} builds, as in multipackager, since there is ${packaging!.path}. ${toBuildWith(usual!)}`;
  const notice = [own.notice, order].filter(Boolean).join('. ') || undefined;
  if (wish.hasScript || system === 'none') return { choice: wish.hasScript ? choice : undefined, notice };

  // Python's rule runs a script beside setup.py, and takes the finished packages that it may leave.
  if (choice?.rule === 'script' && isPythonProject(source)) choice = { ...choice, rule: 'python' };
  if (wish.releasedBy && choice !== fitting[0] && fitting[0]?.rule === 'make')
    return {
      choice,
      notice: `${choice!.top}${choice!.file} builds, as ${wish.releasedBy.path} has it. ${toBuildWith(fitting[0])}`,
    };
  const chosen = choice && ruleNamed(choice.rule);
  const passedOver = (chosen?.language || chosen?.isManifest) && choice !== fitting[0] ? fitting[0]!.file : undefined;
  const isProduct =
    !compiledFileIn(source, name) && source.matching(FOREIGN).length + source.matching(LIBRARY).length === 0;
  if (wish.listsAll && isProduct && !system && (choice?.rule ?? 'make') === 'make') return {};
  const needsNone = choice && (packaging || !['make', 'configure'].includes(choice.rule));
  const scripts = system === 'scripts' || (isProduct && !system && !needsNone) ? scriptsOf(source, name) : undefined;
  if (choice || scripts || (wish.hasFiles && isProduct && !system)) return { choice, scripts, passedOver, notice };
  throw cannotBuild(
    source,
    candidates.map(({ file }) => file),
    wish,
  );
}

/** `searches` is for a project that may get what it does not declare. */
export async function surroundingsOf(
  source: SourceView,
  { choice, scripts }: Way,
  name: string,
  searches: boolean,
  env: Record<string, string> = {},
): Promise<Surroundings> {
  const rule = searches && choice ? ruleNamed(choice.rule) : undefined;
  const wants = (await rule?.wants?.(source, choice!.top, choice!.file, env)) ?? [];
  const runs = (await rule?.runs?.(source, choice!.top, choice!.file, env)) ?? [];
  const frontEnds = frontEndsOf(source, (choice && (await ruleNamed(choice.rule).embeds?.(source, choice.top))) ?? []);
  const extras = searches ? extrasOf(source, choice?.rule, scripts?.programs) : undefined;
  // A header that the build generates must not come from the distribution's package of this same project.
  const own = new RegExp(`^(header|library)\\((lib)?${name.replace(/^lib/, '').replace(/\W/g, '\\$&')}[-_./)]`, 'i');
  const submodules = [...source.text('.gitmodules').matchAll(/^[ \t]*path[ \t]*=[ \t]*(\S(?:.*\S)?)/gm)].map(
    ([, path]) => path!,
  );
  const documents = source.matching(DOCUMENTS).filter((path) => source.head(path) !== '');
  const recipes = choice
    ? [
        makefilesOf(source, choice),
        ...['Makefile.am', 'Makefile.in', 'setup.cfg'].map((file) => source.text(choice.top + file)),
      ]
    : [];
  return {
    wants: wants.filter(
      ({ need }, place) => !own.test(need) && wants.findIndex((other) => other.need === need) === place,
    ),
    emptySubmodules: submodules.filter((folder) => !source.paths.some((path) => path.startsWith(`${folder}/`))),
    documents: Object.fromEntries(documents.map((path) => [path, source.contentOf(path) as Digest])),
    extras: extras && { ...extras, started: [...extras.started, ...runs] },
    frontEnds: frontEnds.length > 0 ? frontEnds : undefined,
    named: foldersNamedIn(recipes.join('\n')),
  };
}
