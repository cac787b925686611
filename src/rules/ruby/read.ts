/** What a gemspec says in plain words. It is a program, which runs only in the build. */
import { posix } from 'node:path';
import { needsOf, type Want } from '../../contracts/need.ts';
import type { Context, Fields, FileReader } from '../../project/readers/fields.ts';
import type { SourceView } from '../../project/source-view.ts';
import { captures } from '../run-time/sightings.ts';
import { wantsOf } from '../wants/standard.ts';

/** No more of a file is read. */
const MAX_LENGTH = 200_000;

const TEXT = String.raw`'((?:\\.|[^'\\]){0,4000})'|"((?:\\.|#(?!\{)|[^"\\#]){0,4000})"|%[qQ]?(?:\{([^{}]{0,4000})\}|\(([^()]{0,4000})\)|<([^<>]{0,4000})>)`;
const ESCAPES: Record<string, string> = { n: '\n', t: ' ' };

const codeOf = (source: SourceView, path: string): string =>
  source
    .text(path)
    .slice(0, MAX_LENGTH)
    .replace(/^[ \t]*#.*/gm, '');

/** All that follows the equals sign of an attribute or a constant. */
function assigned(code: string, name: string): string | undefined {
  const found = new RegExp(String.raw`^[ \t]*(?:\w+\.)?(?:${name})[ \t]*=(?!=)\s{0,80}`, 'm').exec(code);
  return found ? code.slice(found.index + found[0].length).slice(0, 5000) : undefined;
}

/** The string that an expression is, or the only one in its list. */
function literal(expression = ''): string | undefined {
  const [, , heredoc] =
    /^<<[-~]?["']?(\w+).*\n([^]*?)\n[ \t]*\1$/m.exec(expression.startsWith('<<') ? expression : '') ?? [];
  if (heredoc) return heredoc.includes('#{') ? undefined : heredoc;
  const plain = new RegExp(
    String.raw`^(?:\[\s?|Gem::Version\.new\()?(?:${TEXT})(?:\.freeze|\.dup)?[\])]?[ \t]*(?:[#;\n]|$)`,
  );
  const parts = plain.exec(expression)?.slice(1);
  return parts
    ?.find((part) => part !== undefined)
    ?.replace(/\\u\{?(\p{AHex}{4})\}?|\\(.)/gu, (_, code?: string, letter = '') =>
      code ? String.fromCodePoint(parseInt(code, 16)) : (ESCAPES[letter as string] ?? (letter as string)),
    );
}

/** The files that may define the version's constant: those that the gemspec names, and then the usual ones. */
function versionFiles(source: SourceView, top: string, file: string): string[] {
  const code = codeOf(source, top + file);
  const named = captures(code, /["']([\w./-]{1,200})["']/g).map((path) => path.replace(/^(\.{0,2}\/)+|\.rb$/g, ''));
  const stem = (literal(assigned(code, 'name')) ?? posix.basename(file, '.gemspec')).replaceAll('-', '/');
  return [...named, `${stem}/version`, stem]
    .flatMap((path) => [`${top}${path}.rb`, `${top}lib/${path}.rb`])
    .filter((path) => source.has(path))
    .slice(0, 20);
}

function fromGemspec(top: string, path: string, { source }: Context): Fields {
  const code = codeOf(source, path);
  const given = (name: string): string | undefined => literal(assigned(code, name));
  const name = given('name') ?? posix.basename(path, '.gemspec');
  const listed = assigned(code, 'executables?') ?? /\.executables <<.*/.exec(code)?.[0] ?? '[]';
  // Bundler's template works the list out, and is the same for a library.
  const folder = `${top}${given('bindir') ?? 'bin'}/`;
  const hasPrograms =
    !/^(\[\s*\]|%w.\W)/.test(listed) &&
    source.paths.some((one) => one.startsWith(folder) && !/^(setup|console)$/.test(one.slice(folder.length)));
  return {
    name,
    library: /^\w[\w.-]{0,100}$/.test(name) ? { of: 'ruby', name, isApplication: hasPrograms } : undefined,
    version: given('version'),
    summary: given('summary'),
    description: given('description'),
    license: given('licenses?'),
    homepage: given('homepage'),
  };
}

function fromCode(path: string, { source }: Context): Fields {
  const code = codeOf(source, path);
  const parts = ['MAJOR', 'MINOR', 'PATCH|TINY'].map((name) => /^\d+/.exec(assigned(code, name) ?? '')?.[0]);
  return {
    version: literal(assigned(code, 'VERSION|Version|STRING')) ?? (parts[1] && parts.filter(Boolean).join('.')),
  };
}

export const readersOf = (top: string, file: string): FileReader[] => [
  { files: () => [top + file], read: (path, context) => fromGemspec(top, path, context) },
  { files: ({ source }) => versionFiles(source, top, file), read: fromCode },
];

export function wants(source: SourceView, top: string, file: string): Want[] {
  const [from, code] = [top + file, codeOf(source, top + file)];
  // One with a condition after it is left to the build.
  const gems = captures(
    code,
    /\.add_(?:runtime_)?dependency[ (]{1,4}(?:["']|%q[<({])([\w.-]+)(?!.{0,200} (?:if|unless) )\W/g,
  );
  const scripts = /\.extensions\b/.test(code) ? source.matching(/(^|\/)extconf\.rb$/) : [];
  return [
    ...needsOf('gem', gems).map((need) => ({ need, from })),
    ...wantsOf(from, 'command', code.includes('ls-files') ? ['git'] : []),
    ...wantsOf(from, 'header', /\.extensions\b/.test(code) ? ['ruby.h'] : []),
    ...scripts.flatMap((path) => {
      const asked = (calls: string): string[] =>
        captures(
          codeOf(source, path),
          new RegExp(String.raw`^(?!\s).{0,80}?\b(?:${calls})[ (]{1,4}["']([\w./+-]+)`, 'gm'),
        );
      return [
        ...wantsOf(path, 'library', asked('(?:have|find)_library')),
        ...wantsOf(path, 'header', asked('find_header')),
        ...wantsOf(path, 'pkgconfig', asked('pkg_config')),
        ...wantsOf(path, 'command', asked('pkg_config').length > 0 ? ['pkg-config'] : []),
      ];
    }),
  ];
}
