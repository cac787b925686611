/** The syntax of Debian's control files, and the names of their fields in lower case. */
import { withoutComment, badInput } from './read.ts';

const buildFields = (name: string): string[] => [name, `${name}-arch`, `${name}-indep`];

export const BUILD_DEPENDS = buildFields('build-depends');
export const BUILD_CONFLICTS = buildFields('build-conflicts');

/** Those of a binary package that name other packages. */
export const BINARY_RELATIONS = [
  'pre-depends',
  'depends',
  'recommends',
  'suggests',
  'enhances',
  'breaks',
  'conflicts',
  'replaces',
  'provides',
  'built-using',
  'static-built-using',
];

/** Their values are words and lists, in which `#` can only start a comment. */
const WORD_FIELDS = new Set([
  ...BUILD_DEPENDS,
  ...BUILD_CONFLICTS,
  ...BINARY_RELATIONS,
  'source',
  'package',
  'version',
  'architecture',
  'section',
  'priority',
  'essential',
  'protected',
  'multi-arch',
  'package-type',
  'build-profiles',
  'standards-version',
  'rules-requires-root',
  'installed-size',
  'testsuite',
]);

export const KNOWN_FIELDS = new Set([
  ...WORD_FIELDS,
  'maintainer',
  'original-maintainer',
  'uploaders',
  'description',
  'homepage',
  'bugs',
  'origin',
  'tag',
  'vcs-git',
  'vcs-browser',
]);

export interface Field {
  /** As written. */
  name: string;
  /** Continuation lines keep their leading space. */
  value: string;
  line: number;
  /** The place in the file of each line of the value. Comments may lie between them. */
  lines?: number[];
}

/** By lower-case field name, in the file's order. */
export type Stanza = Map<string, Field>;

const FIELD = /^([!"$-,.-9;-~][!-9;-~]*)\s*:(.*)$/s;

const keyOf = ({ name }: Field): string => name.toLowerCase();

/** An indented `Depends: x` is a field, unless it is part of a text. */
function continues(line: string, field: Field): boolean {
  if (!/^\s/.test(line)) return false;
  const name = /^([\w-]+):(\s|$)/.exec(line.trimStart())?.[1] ?? '';
  return !KNOWN_FIELDS.has(name.toLowerCase()) || keyOf(field) === 'description' || !KNOWN_FIELDS.has(keyOf(field));
}

/** The file's lines without trailing space, and without a margin that the first field and all others have. */
function linesOf(text: string): string[] {
  const lines = text.split('\n').map((line) => line.trimEnd());
  const content = lines.filter((line) => !/^\s*(#|$)/.test(line));
  const margin = /^\s*/.exec(content[0] ?? '')![0];
  if (margin === '' || !content.every((line) => line.startsWith(margin))) return lines;
  return lines.map((line) => (line.startsWith(margin) ? line.slice(margin.length) : line));
}

/** The runs of fields between blank lines. */
function paragraphsOf(text: string, file: string): Field[][] {
  const paragraphs: Field[][] = [];
  let field: Field | undefined;
  let afterBlank = false;
  let previous = '';
  const append = (open: Field, line: string, number: number): void => {
    open.value += `\n ${line}`;
    open.lines!.push(number);
  };
  const bare = (open: Field, value: string): string => (WORD_FIELDS.has(keyOf(open)) ? withoutComment(value) : value);
  for (const [index, line] of linesOf(text).entries()) {
    const inText = field !== undefined && keyOf(field) === 'description';
    if (line.startsWith('#') || (/^\s+#/.test(line) && (!inText || afterBlank))) continue;
    if (line === '') {
      afterBlank = true;
      continue;
    }
    if (field && continues(line, field)) {
      // No stanza starts with an indented line, so a blank line before one is inside the field.
      if (afterBlank && inText && field.lines!.length > 1 && line !== ' .' && previous !== ' .')
        append(field, '.', index);
      append(field, bare(field, line.slice(1)), index + 1);
    } else {
      const [, name, value = ''] = FIELD.exec(line.trimStart()) ?? [];
      // A URL at the margin is part of the description that lost its indent, and no field called https.
      if (!name || (inText && value.startsWith('//'))) {
        throw badInput(
          file,
          index + 1,
          `"${line.slice(0, 60)}" is not Field: value`,
          'Indent a line that continues a field; start a comment with #.',
        );
      }
      if (afterBlank || !field) paragraphs.push([]);
      field = { name, value: '', line: index + 1, lines: [index + 1] };
      field.value = bare(field, value.trim());
      paragraphs.at(-1)!.push(field);
    }
    afterBlank = false;
    previous = line;
  }
  return paragraphs;
}

/**
 * Reads a control file. A stanza starts at a paragraph that has Source or Package. Any other paragraph belongs to the
 * stanza before it: someone only spaced the fields out.
 */
export function parseDeb822(text: string, file: string): Stanza[] {
  const stanzas: Stanza[] = [];
  for (const fields of paragraphsOf(text, file)) {
    const [last, named] = [stanzas.at(-1), fields.some(({ name }) => /^(package|source)$/i.test(name))];
    const taken = ['package', 'source', ...fields.map(keyOf)].some((key) => last?.has(key));
    if (!last || (named && taken)) stanzas.push(new Map());
    const stanza = stanzas.at(-1)!;
    for (const field of fields) {
      const first = stanza.get(keyOf(field));
      if (!first) stanza.set(keyOf(field), field);
      else if (first.value !== field.value)
        throw badInput(
          file,
          field.line,
          `${field.name} is also on line ${first.line}`,
          'Keep one of the two, or start another package with a blank line and Package.',
        );
    }
  }
  return stanzas;
}

export function formatStanza(fields: Iterable<Pick<Field, 'name' | 'value'>>): string {
  return [...fields].map(({ name, value }) => `${name}:${/^(\n|$)/.test(value) ? '' : ' '}${value}\n`).join('');
}

/**
 * The control file for dpkg's tools, which take less than `parseDeb822` does. A file that they read alike stays as it
 * is, because some debian/rules compare it with one that they generate.
 */
export function strictControl(text: string, stanzas: Stanza[]): string {
  const written = stanzas.map((stanza) => formatStanza(stanza.values())).join('\n');
  const essence = (control: string): string =>
    control
      .replace(/^#.*\n/gm, '')
      .replace(/[ \t]+/g, ' ')
      .replace(/ $/gm, '')
      .replace(/^([\w-]+:) /gm, '$1')
      .replace(/\n{2,}/g, '\n\n')
      .replace(/^\n+|\n+$/g, '');
  return text.endsWith('\n') && essence(text) === essence(written) ? text : written;
}
