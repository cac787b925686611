/** Finds a spec, and cuts and edits it as text. Macros and conditionals stay as they are, for rpm to evaluate. */
import { dirname, join } from 'node:path';
import type { Project } from '../../../project/project.ts';
import { monthNumber } from '../../../text/units.ts';

/** multipackager's list, then the places that other tools use. */
const SPEC_FOLDERS = ['rpmbuild/SPECS', 'RPM/SPECS', 'rpm/SPECS', 'rpmbuild', 'RPM', 'rpm', 'SPECS', '.'];

/** A macro may give the name, and even every tag. */
const RPM_SYNTAX = /^[ \t]*Name\s*:|^%(description|prep|changelog|files|global|define|include)\b/im;

export interface SpecFile {
  /** For messages. */
  path: string;
  text: string;
  /** The number of mplayer's own lines at its top. */
  addedLines?: number;
  /** The project's folders that may hold the spec's Source and Patch files. The last one wins. */
  sourceFolders: string[];
}

export function findSpec(project: Project, warn: (text: string) => void): SpecFile | undefined {
  for (const folder of SPEC_FOLDERS) {
    const [file, ...others] = project
      .list(folder)
      .filter((name) => /^[^.].*\.specs?$/s.test(name))
      .sort()
      .map((name) => join(folder, name))
      // In the top folder, the ending is also PyInstaller's.
      .filter((path) => project.has(path) && (folder !== '.' || RPM_SYNTAX.test(project.text(path, true))));
    if (!file) continue;
    if (others.length > 0) warn(`${project.path(file)} is used, and not ${others.join(', ')}`);
    const top = folder.endsWith('SPECS') ? dirname(folder) : folder;
    const text = withPlainSpaces(project.text(file));
    return {
      path: project.path(file),
      text: text.endsWith('\n') ? text : `${text}\n`,
      sourceFolders: [...new Set([top, folder, join(top, 'SOURCES')])].filter((path) => path !== '.'),
    };
  }
  return undefined;
}

const SECTION = new RegExp(
  `^%(${[
    'package|description|changelog|sourcelist|patchlist|sepolicy|end',
    'prep|generate_buildrequires|conf|build|install|check|clean|files',
    '(?:pre|post)(?:un)?(?:trans)?|verifyscript|(?:(?:trans)?file)?trigger(?:prein|in|un|postun)?',
  ].join('|')})(?=\\s|$)`,
  'i',
);
const BUILD_SECTIONS = ['prep', 'generate_buildrequires', 'conf', 'build', 'install', 'check', 'clean', 'files'];
/** What acts beyond the section that it stands in. */
const DIRECTIVE =
  /^\s*%(?:(?:el)?if(?:n?arch|n?os)?|else|endif|define|global|undefine|bcond\w*)\b|^\s*%\{[!?]+\w+:\s*%(?:define|global|undefine)\s/;
const CONDITIONAL = /^\s*%(?:(?:el)?if(?:n?arch|n?os)?|else|endif)\b/;
/** These define commands that rpm adds to a build section. */
const BUILD_HOOK = /^\s*%(?:define|global)\s+__spec_\w+_(?:pre|post|template)\b/;
/** Fedora's macros that expand to scriptlet sections. They often follow %install. */
const SCRIPTLET_MACRO = /^%\{?\??ldconfig_(?:scriptlets|post|postun)\b/;
const CLOSERS: Record<string, string> = { '{': '}', '(': ')', '[': ']' };

interface Statement {
  /** One line, or several that a backslash or an open macro joins. It ends with its newline. */
  text: string;
  /** In lower case. The main package's tags are in `preamble`. */
  section: string;
}

/** Joins lines as rpm does before it expands them. */
function logicalLines(spec: string): string[] {
  const lines: string[] = [];
  const depth: Record<string, number> = { '}': 0, ')': 0, ']': 0 };
  let start = 0;
  for (const { 0: token, index } of spec.matchAll(/\\[^]|%[%{([]|[{}()[\]\n]/g)) {
    const closer = CLOSERS[token.at(-1)!];
    if (token.startsWith('\\')) continue;
    if (closer && (token.length > 1 || depth[closer]! > 0)) depth[closer]!++;
    else if (depth[token]) depth[token]--;
    else if (token === '\n' && Object.values(depth).every((open) => open === 0)) {
      lines.push(spec.slice(start, index + 1));
      start = index + 1;
    }
  }
  return start < spec.length ? [...lines, spec.slice(start)] : lines;
}

function statementsOf(spec: string): Statement[] {
  let section = 'preamble';
  return logicalLines(spec).map((text) => {
    section = SECTION.exec(text)?.[1]!.toLowerCase() ?? (SCRIPTLET_MACRO.test(text) ? 'post' : section);
    return { text, section };
  });
}

/** Only the newlines of a text, so that rpm's line numbers stay those of the user's file. */
const blank = (text: string): string => text.replace(/[^\n]+/g, '');

export function hasSection(spec: string, name: string): boolean {
  return statementsOf(spec).some(({ section }) => section === name);
}

/** Whether a macro stands alone on a line of these sections, where it may give tags and whole sections. */
function hasMacroLine(spec: string, sections?: string[]): boolean {
  return statementsOf(spec).some(
    ({ text, section }) =>
      (sections?.includes(section) ?? true) && /^\s*%[\w{]/.test(text) && !SECTION.test(text) && !DIRECTIVE.test(text),
  );
}

/** Where this holds, rpm decides. */
export function mayHaveFiles(spec: string): boolean {
  return hasSection(spec, 'files') || hasMacroLine(spec);
}

/** Whether it has a source, and commands that use that and install something. multipackager's specs have no source. */
export function buildsItsSource(spec: string): boolean {
  const statements = statementsOf(spec).filter(({ text }) => !/^\s*(#|$)/.test(text) && !DIRECTIVE.test(text));
  const commands = (...sections: string[]): string[] =>
    statements.flatMap(({ text, section }) => (sections.includes(section) && !SECTION.test(text) ? [text] : []));
  const declared = tagIn(spec, 'BuildSystem') !== undefined;
  // It may stand in a conditional macro, as in %{?snapshot:Source0: …}.
  const isSource = (text: string): boolean => /^\s*(%\{[!?]+\w+:\s*)?Source\d*\s*:/i.test(text);
  const hasSource = commands('preamble').some(isSource) || commands('sourcelist').length > 0;
  const usesIt =
    commands('prep').length > 0 ||
    commands('build', 'install').some((text) => /%\{?(SOURCE\d|S:\d|sources\b|_sourcedir)|RPM_SOURCE_DIR/.test(text));
  return hasSource && mayHaveFiles(spec) && (declared || (usesIt && commands('install').length > 0));
}

/** Without the commands of %prep that check the signature of one source, as in `%{gpgverify} … --data='%{SOURCE0}'`. */
export function withoutVerifying(spec: string, number: string): string {
  const names = new RegExp(String.raw`(SOURCE|S:|\s-d\s*)${number}\b`);
  const verifies = ({ text, section }: Statement): boolean =>
    section === 'prep' && /^[^#]*(%\{?\??(gpg|openpgp)verify\b|\bgpgv2?\s)/.test(text) && names.test(text);
  return statementsOf(spec)
    .map((one) => (verifies(one) ? `:${blank(one.text)}` : one.text))
    .join('');
}

/** Whether a macro that a build dependency defines could add to the build dependencies. */
export function mayRequireMore(spec: string): boolean {
  const code = spec.replace(
    /^[ \t]*#.*|%\{\??(fedora|rhel|centos|epel|el\d+|_isa|name|version|with(out)? \w+)\}/gm,
    '',
  );
  return (
    hasMacroLine(spec, ['preamble', 'package', 'description']) ||
    /^[ \t]*(BuildRequires[ \t]*:|%(el)?if\b).*%/im.test(code)
  );
}

/** Whether the first %setup makes its folder with -c, so that the archive holds only that folder's content. */
export function createsFolder(spec: string): boolean {
  const words = /^[ \t]*%(?:auto)?setup\b(.*)/m.exec(spec)?.[1]!.trim().split(/\s+/) ?? [];
  // An option's value is the rest of its word, or else the next word.
  return words.some((word, place) => /^-[^abnSp]*c/.test(word) && !/^-[^abnSp]*[abnSp]$/.test(words[place - 1] ?? ''));
}

/** Text that was pasted from a web page has no-break spaces, which rpm would take for parts of names and dates. */
export function withPlainSpaces(spec: string): string {
  const isSyntax = ({ text, section }: Statement): boolean =>
    ['preamble', 'package'].includes(section) ||
    (section === 'changelog' && text.startsWith('*')) ||
    SECTION.test(text) ||
    DIRECTIVE.test(text);
  return statementsOf(spec)
    .map((one) => (isSyntax(one) ? one.text.replace(/[\u00a0\u202f]/g, ' ') : one.text))
    .join('');
}

/** A conditional also acts between the lines of a command that backslashes continue. */
function conditionalsIn(command: string): string {
  return logicalLines(command.replaceAll('\\\n', '\n'))
    .map((line) => (CONDITIONAL.test(line) ? line : blank(line)))
    .join('');
}

/** The tags, descriptions, scriptlets and changelog. */
export function withoutBuildSections(spec: string): string {
  function rest({ text, section }: Statement): string {
    if (BUILD_HOOK.test(text)) return blank(text);
    if (BUILD_SECTIONS.includes(section)) return DIRECTIVE.test(text) ? text : conditionalsIn(text);
    return section === 'preamble' && /^\s*Build(?:System|Option(?:\(\w+\))?)\s*:/i.test(text) ? blank(text) : text;
  }
  return statementsOf(spec).map(rest).join('');
}

const isTag = ({ text, section }: Statement, tag: string): boolean =>
  section === 'preamble' && new RegExp(`^\\s*${tag}\\s*:`, 'i').test(text);

/** The main package's first value for a tag, with its macros. */
export function tagIn(spec: string, tag: string): string | undefined {
  const line = statementsOf(spec).find((one) => isTag(one, tag))?.text;
  return line?.slice(line.indexOf(':') + 1).trim();
}

function withTag(spec: string, tag: string, value: string): string {
  const statements = statementsOf(spec);
  if (!statements.some((one) => isTag(one, tag))) return `${tag}: ${value}\n${spec}`;
  return statements.map((one) => (isTag(one, tag) ? `${tag}: ${value}${blank(one.text)}` : one.text)).join('');
}

export const withRelease = (spec: string, release: string): string => withTag(spec, 'Release', release);

export const withVersion = (spec: string, version: string): string =>
  withTag(spec, 'Version', version.replaceAll('%', '%%'));

/** Adds lines at the start of %prep, which is added when there is none. */
export function withPreparation(spec: string, lines: string): string {
  if (!hasSection(spec, 'prep')) return `${spec}%prep\n${lines}\n`;
  return statementsOf(spec)
    .map(({ text }) => (/^%prep\s/i.test(text) ? `${text}${lines}\n` : text))
    .join('');
}

/** The day of the changelog's top entry, in seconds. */
export function changelogTime(spec: string): number | undefined {
  const top = statementsOf(spec).find(({ text, section }) => section === 'changelog' && text.startsWith('*'));
  const [, month = '', day, year] =
    /^\*\s*\w+\s+(\w{3})\w*\s+(\d\d?)\s+(?:[\d:]+\s+\S+\s+)?(\d{4})\b/.exec(top?.text ?? '') ?? [];
  const number = monthNumber(month);
  return number < 0 ? undefined : Math.max(0, Date.UTC(Number(year), number, Number(day)) / 1000);
}
