/** What a meson project requires, whatever its options are. */
import type { NeedKind, Want } from '../../contracts/need.ts';
import type { SourceView } from '../../project/source-view.ts';
import { balance, callsIn } from '../../text/calls.ts';
import { wantsOf } from '../wants/standard.ts';
import { wantsBelow } from '../wants/includes.ts';

export const STRING = String.raw`'(?:[^'\\\n]|\\.){0,2000}'`;
const KINDS: Record<string, NeedKind> = { dependency: 'pkgconfig', find_program: 'command', find_library: 'library' };

export const withoutComments = (text: string): string => text.replace(new RegExp(`(${STRING})|#.*`, 'g'), '$1');

/** The compilers that no toolchain has. */
const COMPILERS = new Map(
  Object.entries({ vala: 'valac', fortran: 'gfortran', nasm: 'nasm', cython: 'cython3', java: 'javac' }),
);

const compilersIn = (inside: string): string[] =>
  [...inside.split(/\w+\s*:/, 1)[0]!.matchAll(/'(\w+)'/g)].flatMap(
    ([, name]) => COMPILERS.get(name!.toLowerCase()) ?? [],
  );

/** Also returns the folders that the file always enters. */
export function wantsInMeson(file: string, written: string): { wants: Want[]; folders: string[] } {
  const text = withoutComments(written).replace(/^([ \t]*if) ?\(/gm, '$1 not (');
  const [wants, folders]: [Want[], string[]] = [[], []];
  let depth = 0;
  for (const { name, inside, before } of callsIn(text, STRING)) {
    depth += balance(before, /^[ \t]*if\b/gm, /^[ \t]*endif\b/gm);
    const first = /^\s*'([^']+)'/.exec(inside)?.[1] ?? '';
    // Such a call may also be another's argument. A look cannot tell in a cross build, where meson asks only the target's.
    if (/\bdependency\s*\(\s*(?!\s|'threads')/.test(`${name}(${inside}`))
      wants.push(...wantsOf(file, 'command', ['pkg-config']));
    if (depth > 0 || /\brequired\s*:(?!\s*true)/.test(inside) || first === 'threads') continue;
    if (name === 'project') wants.push(...wantsOf(file, 'command', compilersIn(inside.replace(/'[^']*'/, ''))));
    if (name === 'add_languages') wants.push(...wantsOf(file, 'command', compilersIn(inside)));
    if (name === 'subdir') folders.push(first);
    if (name === 'import' && first === 'i18n') wants.push(...wantsOf(file, 'command', ['msgfmt']));
    if (Object.hasOwn(KINDS, name) && !/\/|\.(sh|py|pl)$/.test(first))
      wants.push(...wantsOf(file, KINDS[name]!, [first]));
  }
  return { wants, folders };
}

export function wants(source: SourceView, top: string): Want[] {
  return wantsBelow(source, top, 'meson.build', wantsInMeson);
}
