/** What one file of Python imports, loads and starts. */
import { needsOf } from '../../contracts/need.ts';
import { isOlder } from '../../text/version.ts';
import { commandSighted } from './commands.ts';
import { parsePython, type Clause, type Statement } from './python-syntax.ts';
import { captures, holdsOnLinux, outweighs, sighted, within, type Sighting, type Weight } from './sightings.ts';

export interface Import {
  /** Dotted. A relative one starts with its dots. */
  module: string;
  /** What `from` takes of it. Each may be a module too. */
  names: string[];
  weight: Weight;
  /** Only its being in a function makes it less than certain. */
  isLazy: boolean;
  /** What the code imports when this fails. */
  fallbacks: string[];
}

/** Compares as Python does, for versions of dotted numbers. */
export function compares(version: string, sign: string, other: string): boolean {
  const ours = version.split('.').slice(0, other.split('.').length).join('.');
  const order = isOlder(ours, other) ? '<' : isOlder(other, ours) ? '>' : '=';
  return sign === '!=' ? order !== '=' : sign.includes(order);
}

/** Nothing for a condition that only the running program can tell. */
function holds(head: string, python: string): boolean | undefined {
  const condition = head.replace(/^(el)?if\b ?/, '');
  if (/^__name__ ?== ?"__main__"$/.test(condition)) return true;
  const [, not, constant] = /^(not )?(?:\w+\.)?_*(?:IS_)?(TYPE_CHECKING|MYPY|False|0|PY2|PY3)$/i.exec(condition) ?? [];
  if (constant) return (constant.toUpperCase() === 'PY3') !== !!not;
  const [, sign, numbers] = /^[\w.]*version_info[^<>=! ]* ?([<>=!]=?) ?\(?(\d[\d, ]*)\)?$/.exec(condition) ?? [];
  if (sign)
    return compares(python, sign === '>' && numbers!.includes(',') ? '>=' : sign, numbers!.match(/\d+/g)!.join('.'));
  return /platform|os\.name|system|uname|\b(is|on)_?[a-z]|^(not )?[\w.]*[A-Z_]+$/i.test(condition)
    ? holdsOnLinux(condition)
    : undefined;
}

const CATCHES = /^except( ?\*)?$|\b(Import|ModuleNotFound|OS|FileNotFound|Value)Error\b|\b(Base)?Exception\b/;
const STOPS =
  /^raise\b|^return [1-9]|(?<![a-z])(exit|quit|die|fatal|abort|fail)(_\w+)?\(|\b(print_exc|parser\.error)\(/;

function importsIn(text: string): Pick<Import, 'module' | 'names'>[] {
  const namesIn = (list: string): string[] => list.split(',').flatMap((item) => /[\w.]+/.exec(item)?.[0] ?? []);
  const [, module, names] = /^from ([\w.]+) import\b(.*)/.exec(text) ?? [];
  if (module) return [{ module, names: namesIn(names!) }];
  const called = captures(text, /\b(?:import_module|__import__)\( ?"(\w[\w.]*)" ?\)/g);
  return (text.startsWith('import ') ? namesIn(text.slice(7)) : called).map((one) => ({ module: one, names: [] }));
}

const handlersOf = ({ head, siblings }: Clause): Clause[] =>
  siblings[0]!.head === 'try' && /^(try|else)$/.test(head) ? siblings.filter((one) => CATCHES.test(one.head)) : [];

/** What it defines for later does not run now. */
const stops = ({ statements }: Clause): boolean =>
  STOPS.test(statements.slice(0, 20).find((text) => STOPS.test(text) || /^(def|class) /.test(text)) ?? '');

/** Nothing for a clause that never runs here. */
function weightOfClause(clause: Clause, python: string): Weight | undefined {
  const { head, siblings } = clause;
  if (/^with\b.*\bsuppress\(/.test(head)) return 'guarded';
  if (head.startsWith('except')) return 'remote';
  if (/^(async )?def\b|^case\b/.test(head)) return 'possible';
  if (!/^if\b/.test(siblings[0]!.head)) {
    // A handler around much code is there for other faults.
    const isGuard = (one: Clause): boolean => /Import|NotFound/.test(one.head) || clause.statements.length <= 8;
    return handlersOf(clause).some((one) => isGuard(one) && !stops(one)) ? 'guarded' : 'certain';
  }
  const earlier = siblings.slice(0, siblings.indexOf(clause)).map((one) => holds(one.head, python));
  const own = head === 'else' || holds(head, python);
  if (own === false || earlier.includes(true)) return undefined;
  if (/find_spec|which\(|\b(has|have)_|_(available|installed)\b/i.test(head)) return 'remote';
  return own && !earlier.includes(undefined) ? 'certain' : 'possible';
}

/** What the handler of the nearest `try` does in the statement's place. */
function fallbacksOf({ clauses }: Statement): string[] {
  const clause = clauses.at(-1);
  return clause?.head === 'try' ? handlersOf(clause).flatMap(({ statements }) => statements.slice(0, 20)) : [];
}

const typelibsIn = (text: string): string[] =>
  /\b(require|check)\w*_versions?\(/.test(text)
    ? [...text.matchAll(/"(\w+)" ?[,:] ?"(\d[\d.]*)"/g)].map(([, name, version]) => `${name}-${version}`)
    : [];

const STARTS =
  /(?:\b(?:subprocess|sp)\.(?:run|call|get\w*output)|\b(?:Popen|check_call|check_output|create_subprocess_(?:exec|shell))|\bos\.(?:system|popen|exec[lv]pe?))\( ?[[(]? ?[frb]?"([\w/.+-]+)[" ]/g;

/** A command line that is put together before it is started. Its option tells it from a list of words. */
const PREPARES = /^(?:\w*_)?(?:cmd|command|args|argv) ?= ?\[ ?"([a-z][\w.+-]+)", ?"-/g;

function sightingsIn(statement: Statement, weight: Weight): Sighting[] {
  const { text } = statement;
  const [first = '', ...later] = typelibsIn(text);
  const isOneOf = / (or|else) /.test(text);
  const instead = needsOf('typelib', isOneOf ? later : fallbacksOf(statement).flatMap(typelibsIn));
  const libraries = [
    ...captures(text, /\b(?:CDLL|LoadLibrary|dlopen)\( ?"(lib[\w+.-]+\.so(?:\.\d+)?)"/g),
    ...captures(text, /\bfind_library\( ?"(?!c"|m")(?:lib)?([\w+.-]+)"/g).map((name) => `lib${name}.so`),
  ];
  const last = statement.clauses.at(-1);
  const isVital = outweighs(weight, 'remote') && weight !== 'guarded' && !!last && handlersOf(last).some(stops);
  const isDemanded = /^if (not [\w.]*which\([^()]*\)|[\w.]*which\([^()]*\) is None)$/.test(text);
  return [
    ...sighted('typelib', isOneOf ? [first] : typelibsIn(text), weight, weight !== 'certain').map((one) =>
      instead.length > 0 ? { ...one, instead, weight: 'certain' as const } : one,
    ),
    ...sighted('python', text.includes('require_foreign("cairo"') ? ['gi._gi_cairo'] : [], weight),
    ...sighted('python', /"-m", ?"venv"/.test(text) ? ['ensurepip'] : [], weight),
    ...captures(text, PREPARES).flatMap((word) => commandSighted(word, within(weight, 'possible'))),
    ...sighted('soname', libraries, weight, true),
    ...sighted(
      'schema',
      captures(text, /\bSettings(?:\.new)?\( ?(?:schema(?:_id)? ?= ?)?"([\w-]+\.[\w.-]+)"/g),
      weight,
      true,
    ),
    ...captures(text, STARTS).flatMap((word) =>
      commandSighted(word, isVital ? 'certain' : weight === 'certain' ? 'usual' : weight),
    ),
    ...captures(isDemanded ? '' : text, /\b(?:which|find_executable|find_program_in_path)\( ?"([\w.+-]+)"/g).flatMap(
      (word) => commandSighted(word, 'guarded'),
    ),
  ];
}

export interface SeenInPython {
  imports: Import[];
  sightings: Sighting[];
  /** It imports modules whose names it works out. */
  loadsPlugins: boolean;
}

/** `python` is the version that will run it. */
export function seenInPython(code: string, python: string): SeenInPython {
  const [imports, sightings]: [Import[], Sighting[]] = [[], []];
  const weights = new Map<Clause, Weight | undefined>();
  for (const statement of parsePython(code)) {
    const { text, clauses } = statement;
    if (!text.includes('import') && !text.includes('"')) continue;
    for (const clause of clauses) if (!weights.has(clause)) weights.set(clause, weightOfClause(clause, python));
    const all = clauses.map((clause) => weights.get(clause));
    if (!all.every((one) => one !== undefined)) continue;
    const weight = all.includes('guarded') ? 'guarded' : all.reduce(within, 'certain');
    const isLazy = clauses.every(({ head }, place) => all[place] === 'certain' || /\bdef /.test(head));
    const others = fallbacksOf(statement).flatMap(importsIn);
    for (const one of importsIn(text)) {
      const top = one.module.split('.')[0]!.toLowerCase();
      const isChosen =
        top.length > 2 && clauses.some(({ head }) => /^(el)?if /.test(head) && head.toLowerCase().includes(`"${top}"`));
      // With a fallback, the first import of a `try` is needed as much as that `try` is.
      const hasFallback =
        others.length > 0 && all.indexOf('guarded') === all.length - 1 && clauses.at(-1)!.statements[0] === text;
      imports.push({
        ...one,
        weight: hasFallback ? all.slice(0, -1).reduce(within, 'certain') : isChosen ? 'remote' : weight,
        isLazy,
        fallbacks: hasFallback ? others.map(({ module }) => module) : [],
      });
    }
    sightings.push(...sightingsIn(statement, weight));
  }
  return {
    imports,
    sightings,
    loadsPlugins: /\b(import_module|__import__)\((?!['"][\w.]+['"]\))|\b(walk_packages|iter_modules)\(/.test(code),
  };
}
