/** Lays out a project that is a folder of scripts. */
import { basename, dirname, posix } from 'node:path';
import { command } from '../package/arrange.ts';
import { ASIDE, type SourceView } from '../project/source-view.ts';
import { captures } from '../rules/run-time/sightings.ts';
import { badInput } from '../text/read.ts';
import { prefixOf } from './prefix.ts';

/** Scripts for the project's own developers. */
const CHORE =
  /^((un)?install(er)?|setup|build|make\w*|configure|autogen|bootstrap|release|publish|bump|lint|format|ci|gradlew|(run[-_]?)?tests?|(update|gen\w*)[-_](deps|man\w*|docs?|version|changelog|readme))([-_.].*)?$|[-_.]tests?(\.\w+)?$|^\./i;

const COMPILED = /\.(c|cc|cpp|cxx|rs|go|java|kt|hs|ml|zig|swift|cs|ts|nim|d|vala|f90|pas|erl|ex|scala)$/;
const NOT_NEEDED =
  /^(\..*|tests?|t|specs?|docs?|man|examples?|screenshots?|debian|rpm|bin|scripts|README.*|LICEN[CS]E.*|COPYING.*|CHANGE.*|Makefile|Dockerfile.*|.*\.(md|[1-8]))$/i;

/** Words with which a script looks for its own folder. */
const FINDS_ITSELF =
  /(dirname|readlink|realpath)\b.{0,80}\$\{?0|BASH_SOURCE|\$\{0[%:]|FindBin|__file__|__dir__|__dirname|require_relative|abs_path\(\$0/i;

const isNamesake = (path: string, name: string): boolean =>
  [basename(path), basename(path).replace(/\.\w+$/, '')].some((own) => own.toLowerCase() === name);

const MOST_READ = 500;

export interface Scripts {
  programs: string[];
  /** Calls of the functions in place.sh. */
  commands: string;
}

/** A file that only a compiler can use shows that the scripts are not the product. */
export function compiledFileIn(source: SourceView, name: string): string | undefined {
  const isNamed = source
    .matching(/^(bin\/)?[^/]+$/)
    .some((path) => isNamesake(path, name) && source.text(path).startsWith('#!'));
  return source.paths.find(
    (path) => COMPILED.test(path) && !ASIDE.test(path) && (!isNamed || /^((src|lib)\/|[^/]+$)/.test(path)),
  );
}

/** What a path leads to, where it is a link. */
function targetOf(source: SourceView, path: string): string {
  for (let hops = 0; hops < 8 && source.isLink(path); hops++)
    path = posix.join(dirname(path), source.contentOf(path) ?? '');
  return path;
}

function programsIn(source: SourceView, name: string): string[] {
  const among = (pattern: RegExp): string[] =>
    source.matching(pattern).filter((path) => {
      const isNamed = isNamesake(path, name);
      const startable = source.isExecutable(path) || isNamed || /^bin\/|\.(ba)?sh$|^[^.]+$/.test(path);
      return (
        startable &&
        (isNamed || !CHORE.test(basename(path))) &&
        (!source.isLink(path) || (/^s?bin\//.test(path) && /^(lib|libexec|share)\//.test(targetOf(source, path)))) &&
        source.text(path).startsWith('#!')
      );
    });
  const [top, inBin] = [among(/^[^/]+$/), among(/^s?bin\/[^/]+$/)];
  // Beside a bin folder, what lies at the top is for the developers.
  const usual = inBin.length > 0 ? [...top.filter((path) => isNamesake(path, name)), ...inBin] : top;
  return usual.length > 0 ? usual : among(/^(src|scripts)\/[^/]+$/);
}

/** The links that give a program a further name, each with that program. */
function aliasesOf(source: SourceView, programs: string[]): [link: string, program: string][] {
  const names = new Set(programs.map((path) => basename(path)));
  const isNear = (path: string): boolean =>
    /^s?bin\/[^/]+$/.test(path) || programs.some((one) => dirname(one) === dirname(path));
  const links = source.paths.filter((path) => isNear(path) && source.isLink(path) && !names.has(basename(path)));
  return links.flatMap((link) => {
    const target = targetOf(source, link);
    return programs.includes(target) ? [[link, target]] : [];
  });
}

/** The top files and folders that some programs use, and those that these use in turn. */
function companionsOf(source: SourceView, programs: string[]): string[] {
  const homes = new Set(programs.map((path) => path.slice(0, path.lastIndexOf('/') + 1)));
  const near = source.paths.flatMap((path) => {
    const home = [...homes].find((folder) => folder && path.startsWith(folder)) ?? '';
    const [top = ''] = path.slice(home.length).split('/');
    return NOT_NEEDED.test(top) || CHORE.test(top) ? [] : home + top;
  });
  const [others, used] = [new Set(near), new Set(programs)];
  const found: string[] = [];
  const findsItself = programs.some((path) => FINDS_ITSELF.test(source.text(path)));
  for (const path of used) {
    const code = source.text(path).replace(/^[ \t]*#.*/gm, '');
    const imported = [...code.matchAll(/^[ \t]*(?:from|import)[ \t]+(\w+)/gm)].flatMap(([, name]) => [
      name!,
      `${name}.py`,
    ]);
    const words = new Set([...imported, ...((findsItself && code.match(/(?<=[/"'])[\w+-][\w.+-]*/g)) || [])]);
    for (const other of others) {
      if (other === path || !words.has(basename(other))) continue;
      others.delete(other);
      found.push(other);
      for (const inner of source.paths)
        if (`${inner}/`.startsWith(`${other}/`) && used.size < MOST_READ) used.add(inner);
    }
  }
  return found;
}

/** Each has a pattern for the names that it locks, and one for those that a script loads. */
const LOCKS: [file: string, locked: RegExp, loaded: RegExp][] = [
  ['Gemfile.lock', /^ {4}(\S+) \(/gm, /^[ \t]*require[ (]+["']([\w-]+)/gm],
  ['cpanfile.snapshot', /^ {6}([\w:]+) /gm, /^[ \t]*use ([A-Z][\w:]*)/gm],
];

/** Scripts run on the distribution's modules, whatever their versions are. */
function refuseLocks(source: SourceView, programs: string[]): void {
  for (const [file, locked, loaded] of LOCKS) {
    const names = captures(source.text(file), locked);
    const loads = (path: string): boolean =>
      captures(source.text(path), loaded).some((name) => name === 'bundler' || names.includes(name));
    const user = names.length > 0 && [...programs, ...source.matching(/^lib\/.*\.(rb|pm)$/)].find(loads);
    if (user)
      throw badInput(
        source.project.path(file),
        undefined,
        `it locks what ${user} loads, and scripts get the distribution's versions`,
        `Add a gemspec or a Makefile.PL, whose rules compare the versions. Or accept the distribution's: write ${file} in .mplayerignore.`,
      );
  }
}

/** Scripts that stand alone go into /usr/bin. Those that use files beside them keep their layout in /usr/share/NAME. */
export function scriptsOf(source: SourceView, name: string): Scripts | undefined {
  const programs = programsIn(source, name);
  if (programs.length === 0) return undefined;
  refuseLocks(source, programs);
  const { placed, kept: companions, variable } = prefixOf(source, name, programs, companionsOf(source, programs));
  const shared = (path: string): string => `/usr/share/${name}/${path}`;
  const search = variable ? [variable, shared('lib')] : [];
  const lines = programs.flatMap((path) => {
    const [file, program] = [`./${path}`, `/usr/bin/${basename(path)}`];
    const to = companions.length > 0 ? shared(path) : program;
    return [
      source.isLink(path) ? command('alias_for', to, source.contentOf(path)!) : command('place', 755, file, to),
      ...(companions.length > 0 ? [command('launcher', program, shared(path), ...search)] : []),
      command('install_manuals', basename(path)),
    ];
  });
  const others = companions.filter((path) => !programs.includes(path));
  const copies = [...others.map((path) => [path, shared(path)] as const), ...placed].map(([path, to]) =>
    command('place', '-', `./${path}`, to),
  );
  const aliases = aliasesOf(source, programs).map(([path, program]) => {
    if (companions.length === 0) return command('alias_for', `/usr/bin/${basename(path)}`, basename(program));
    return (
      command('alias_for', shared(path), posix.relative(dirname(path), program)) +
      command('launcher', `/usr/bin/${basename(path)}`, shared(path), ...search)
    );
  });
  return { programs, commands: ['cd "$PROJECT"\n', ...copies, ...lines, ...aliases].join('') };
}
