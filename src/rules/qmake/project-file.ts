/** Reads a qmake project as far as its text tells: what it assigns under conditions that surely hold on Linux. */
import { posix } from 'node:path';
import { expanded } from '../../project/readers/fields.ts';
import type { SourceView } from '../../project/source-view.ts';
import { OTHER_SYSTEM } from '../run-time/sightings.ts';
import { MOST_FILES } from '../wants/includes.ts';

/** No more of a file is read, and of a statement. */
const [MAX_LENGTH, MAX_STATEMENT] = [200_000, 20_000];

/** Nothing where only qmake could tell. */
type Truth = boolean | undefined;

const not = (truth: Truth): Truth => (truth === undefined ? undefined : !truth);
const all = (truths: Truth[]): Truth =>
  truths.includes(false) ? false : truths.includes(undefined) ? undefined : true;

function holds(test: string, major: number): Truth {
  if (test.startsWith('!')) return not(holds(test.replace(/^!+/, ''), major));
  const [, call, number] = /^(\w+)\((?:QT_MAJOR_VERSION,|QT_VERSION,(?=\d\.0|[^56]))"?(\d)/.exec(test) ?? [];
  const order = major - Number(number);
  if (call === 'greaterThan' || call === 'lessThan') return call === 'lessThan' ? order < 0 : order > 0;
  if (call) return call === 'versionAtLeast' ? order >= 0 : call === 'versionAtMost' ? order < 0 : order === 0;
  if (/^(unix|linux(-g\+\+)?\*?|gcc|isEmpty\(\w+\))?$/.test(test)) return true;
  return /^[\w*+-]+$/.test(test) && OTHER_SYSTEM.test(test) ? false : undefined;
}

/** qmake gives : and | the same rank, from left to right. */
function truthOf(condition: string, major: number, before: Truth): Truth {
  const parts = condition.replace(/\s/g, '').match(/[:|]?(?:[^:|(]|\([^()]{0,500}\))+/g) ?? [];
  return parts.reduce<Truth>((truth, part) => {
    const test = part.replace(/^[:|]/, '');
    const next = test === 'else' ? not(before) : holds(test, major);
    return part.startsWith('|') ? not(all([not(truth), not(next)])) : all([truth, next]);
  }, true);
}

/** Each is an assignment or a call, without its conditions. */
function statementsIn(text: string, major: number): string[] {
  const lines = text
    .slice(0, MAX_LENGTH)
    .replace(/^[ \t]*#.*\n|#.*/gm, '')
    .replace(/\\[ \t]*\n/g, ' ')
    .replace(/\$\$?\{(\w+)\}/g, '$$$$<$1>')
    .split(/\n|(?<=[{}])|(?=\})/);
  const [scopes, found]: [Truth[], string[]] = [[], []];
  let last: Truth;
  for (const line of lines.map((one) => one.trim().slice(0, MAX_STATEMENT))) {
    if (line === '}') last = scopes.pop();
    else if (line.endsWith('{')) scopes.push(truthOf(line.slice(0, -1), major, last));
    else {
      const start = /(?<=^|[:!] ?)(?:[\w.]{1,100}[ \t]{0,80}[-+*]?=|include ?\()/.exec(line);
      if (!start) continue;
      const condition = line.slice(0, start.index).replace(/!$/, '');
      const truth = condition ? (last = truthOf(condition, major, last)) : true;
      if (truth && scopes.every(Boolean)) found.push(line.slice(start.index));
    }
  }
  return found;
}

export interface ProjectFile {
  path: string;
  /** With those of the files that it includes. A word that only qmake could tell is left out. */
  variables: Map<string, string[]>;
}

function projectFile(source: SourceView, path: string, major: number): ProjectFile {
  const variables = new Map([['QT', ['core', 'gui']]]);
  const read = new Set<string>();
  const wordsOf = (text: string): string[] =>
    (text.match(/"[^"]*"|\S+/g) ?? []).flatMap(
      (word) =>
        expanded(word.replaceAll('"', ''), /\$\$(?:<(\w+)>|(\w+)(?![\w(]))|\$/g, (name) =>
          name === 'PWD' ? '.' : variables.get(name)?.join(' '),
        ) ?? [],
    );
  function include(file: string): void {
    if (read.has(file) || read.size >= MOST_FILES) return;
    read.add(file);
    for (const statement of statementsIn(source.text(file), major)) {
      const [, name, sign, value] = /^([\w.]+)\s*([-+*]?)=(.*)/s.exec(statement) ?? [];
      const words = wordsOf(value ?? /\(([^,)]*)/.exec(statement)![1]!);
      const before = variables.get(name ?? '') ?? [];
      if (!name) include(posix.join(file, '..', words[0] ?? ''));
      else if (sign === '-')
        variables.set(
          name,
          before.filter((word) => !words.includes(word)),
        );
      else variables.set(name, (sign ? [...before, ...words] : words).slice(0, 200));
    }
  }
  include(posix.join(path, '../.qmake.conf'));
  include(path);
  return { path, variables };
}

/** The project and those of its SUBDIRS. */
export function projectFiles(source: SourceView, path: string, major: number): ProjectFile[] {
  const paths = new Set([path]);
  const found: ProjectFile[] = [];
  for (const one of paths) {
    const { variables } = found[found.push(projectFile(source, one, major)) - 1]!;
    for (const name of variables.get('SUBDIRS') ?? []) {
      const [named = name] = variables.get(`${name}.file`) ?? variables.get(`${name}.subdir`) ?? [];
      const inner = posix.join(one, '..', named, named.endsWith('.pro') ? '' : `${posix.basename(named)}.pro`);
      if (source.has(inner) && paths.size < MOST_FILES) paths.add(inner);
    }
  }
  return found;
}
