/** A PKGBUILD's variables: read from the .SRCINFO that makepkg prints, and written as assignments. */
import type { Request, Requirement } from '../../../contracts/request.ts';
import { badInput } from '../../../text/read.ts';
import { preReleaseOf } from '../../../text/version.ts';
import { sortedSet } from '../../../text/words.ts';

export const PACKAGE_NAME = /^[\w@+][\w@.+-]*$/;
const DEPENDENCY = /^[\w@+][\w@.+/:-]*((<=|>=|<|>|=)[\w.+:~-]+)?$/;

/** Splits a list such as `a >= 1, b c` into pacman's spelling. Debian's parentheses are understood too. */
function dependencyWords(text: string): string[] {
  return text
    .replace(/\(\s*([<>=][^()]*)\)/g, '$1')
    .split(/\s+/)
    .join(' ')
    .replace(/ ?([<>=]+) ?/g, (_, operator: string) => operator.replace(/^(.)\1$/, '$1'))
    .split(/[ ,]/)
    .filter(Boolean);
}

export function dependencyName(text: string): string {
  return text.split(/[<>=]/)[0]!;
}

export function requirementsIn(values: string[], file: string, line?: number): Requirement[] {
  return values.flatMap(dependencyWords).map((text) => {
    if (!DEPENDENCY.test(text))
      throw badInput(
        file,
        line,
        `"${text}" is not a dependency`,
        'Write a name, or a name and a bound such as zlib>=1.3.',
      );
    return { text, from: line ? `${file}:${line}` : file };
  });
}

/** Values by variable. A plain variable has one. */
export type Variables = Record<string, string[]>;

export interface Srcinfo {
  /** The top level's, with pkgbase. */
  base: Variables;
  /** Each package's, with pkgname and with what it inherits. */
  packages: Variables[];
}

/** Lists of words, in which a comma or a space is a slip. */
export const WORD_LISTS = ['arch', 'depends', 'makedepends', 'checkdepends', 'provides', 'conflicts', 'replaces'];
const BY_ARCHITECTURE = /^(source|provides|conflicts|replaces|(opt|make|check)?depends|[a-z0-9]+sums)_(\w+)$/;

/** Adds `depends_x86_64` and the like to their lists, and drops those of other architectures. */
function forArchitecture(variables: Variables, carch: string): Variables {
  const merged: Variables = {};
  for (const name of Object.keys(variables).sort()) {
    const [, list = name, , architecture = carch] = BY_ARCHITECTURE.exec(name) ?? [];
    const values = WORD_LISTS.includes(list) ? variables[name]!.flatMap(dependencyWords) : variables[name]!;
    if (architecture !== carch) continue;
    // The architecture's sources may have a kind of checksum that the common ones lack.
    const before =
      list !== name && list.endsWith('sums')
        ? (variables.source ?? []).map((_, place) => merged[list]?.[place] ?? 'SKIP')
        : merged[list];
    merged[list] = [...(before ?? []), ...values];
  }
  return merged;
}

/** Lines that are not its own, such as what a PKGBUILD prints, are passed over. */
export function parseSrcinfo(text: string, carch: string): Srcinfo {
  let base: Variables = {};
  let section = base;
  const sections: Variables[] = [];
  for (const line of text.split('\n')) {
    const [, name, value = ''] = /^\s*([a-z][a-z0-9_]*) =(?: (.*))?$/s.exec(line) ?? [];
    if (!name || name in Object.prototype) continue;
    if (name === 'pkgbase') section = base = {};
    if (name === 'pkgname') sections.push((section = {}));
    // An empty value is how a package clears what it would inherit.
    (section[name] ??= []).push(...(value === '' ? [] : [value]));
  }
  return {
    base: forArchitecture(base, carch),
    packages: sections.map((own) => forArchitecture({ ...base, ...own }, carch)),
  };
}

export const namesOf = (packages: Variables[]): string[] =>
  packages.flatMap(({ pkgname = [], provides = [] }) => [...pkgname, ...provides.map(dependencyName)]);

/** What its packages need of each other is not for the repositories to supply. */
export function requestOf({ base, packages, path }: Srcinfo & { path: string }, checks: boolean): Request {
  const own = namesOf(packages);
  const depends = sortedSet([base, ...packages].flatMap((variables) => variables.depends ?? []));
  return {
    required: requirementsIn([...(base.makedepends ?? []), ...((checks && base.checkdepends) || [])], path),
    optional: requirementsIn(depends, path).filter(({ text }) => !own.includes(dependencyName(text))),
  };
}

const PLAIN = ['pkgbase', 'pkgname', 'pkgver', 'pkgrel', 'epoch', 'pkgdesc', 'url', 'install', 'changelog'];

function quote(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

export function assignments(variables: Variables): string {
  const lines = Object.entries(variables).map(([name, values]) =>
    PLAIN.includes(name) ? `${name}=${quote(values[0] ?? '')}\n` : `${name}=(${values.map(quote).join(' ')})\n`,
  );
  return lines.join('');
}

/** Those of the names that have a value. */
export function pick(variables: Variables, names: string[]): Variables {
  return Object.fromEntries(names.flatMap((name) => (variables[name]?.length ? [[name, variables[name]]] : [])));
}

/**
 * A pre-release as pacman must have it, and nothing for another version. To pacman a tilde is a separator like any
 * other: only letters that follow a number directly sort before that number alone, and capitals come first.
 */
export function pacmanPreRelease(version: string): string | undefined {
  const found = preReleaseOf(version);
  return found && found.release + found.stages.map(({ text, early }) => (early ? text.toUpperCase() : text)).join('');
}
