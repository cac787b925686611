/** What the three formats share for Python projects. */
import { FILES } from '../../../layers/sandbox/job.ts';
import { findRule, type Rule } from '../index.ts';
import { parsePythonIni, type IniSection } from '../../text/python-ini.ts';
import { badInput } from '../../text/read.ts';
import { nearest } from '../../text/suggest.ts';
import type { Triplet } from '../../triplet.ts';
import type { Project } from '../../project/project.ts';

const OTHER_RULES = [
  'configure',
  'autogen.sh',
  'CMakeLists.txt',
  'Makefile',
  'meson.build',
  'GNUmakefile',
  'makefile',
  'multipackager.sh',
];

const PACKAGING = /^((debian|ubuntu)(32|64)?|rpm|rpmbuild|PKGBUILD|.*\.spec)$/i;

/**
 * Many projects in other languages have a pyproject.toml for their tools, and many Python projects have a Makefile for
 * their developers. Where both are there, it is Python only if it declares a package and nothing else describes one.
 */
export function isPythonProject(project: Project): boolean {
  if (project.has('setup.py')) return true;
  if (!project.has('pyproject.toml')) return false;
  if (!OTHER_RULES.some((file) => project.has(file))) return true;
  return (
    /^\s*\[\s*(project|build-system)\s*\]/m.test(project.text('pyproject.toml')) &&
    !project.list('.').some((name) => PACKAGING.test(name))
  );
}

/** What builds a Python project: a script where there is one, else Python's own tools. Nothing for other projects. */
export function pythonRule(project: Project, triplet: Triplet): Rule | undefined {
  if (!isPythonProject(project)) return undefined;
  const rule = findRule(project, triplet);
  return rule?.name === 'script' || rule?.name === 'python' ? rule : { name: 'python', file: 'pyproject.toml' };
}

/** Job files: the settings that Python's tools would misread, as mplayer decoded them. USE_DECODED puts them in place. */
export function decodedSettings(project: Project): Record<string, string> {
  const texts = ['setup.cfg', 'pyproject.toml']
    .filter((file) => project.has(file))
    .map((file) => [file, project.text(file)] as const);
  return Object.fromEntries(texts.filter(([file, text]) => !project.bytes(file).equals(Buffer.from(text))));
}

export const USE_DECODED = `
for file in setup.cfg pyproject.toml; do
  [ ! -e ${FILES}/$file ] || cp --remove-destination ${FILES}/$file /project
done`;

/** A section of one of the project's INI files; empty when there is none. A near miss of a known key is a warning. */
export function iniSection(
  project: Project,
  file: string,
  name: string,
  known: string[],
  warn: (text: string) => void,
): IniSection {
  if (!project.has(file)) return new Map();
  const sections = parsePythonIni(project.text(file), project.path(file));
  const section = sections.get(name) ?? sections.get('default') ?? new Map<string, never>();
  for (const [key, { line }] of section) {
    const meant = known.includes(key) ? undefined : nearest(key, known);
    if (meant) warn(`${project.path(file)}:${line}: unknown key "${key}". Did you mean ${meant}?`);
  }
  return section;
}

async function pyprojectRequires(project: Project): Promise<string[]> {
  if (!project.has('pyproject.toml')) return [];
  const { parse, TomlError } = await import('smol-toml');
  try {
    const { requires } = (parse(project.text('pyproject.toml'))['build-system'] ?? {}) as { requires?: unknown };
    return (Array.isArray(requires) ? requires : []).map(String);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw badInput(project.path('pyproject.toml'), error.line, error.message.split('\n')[0]!, 'Correct the TOML.');
  }
}

/** setup.py cannot run until these are installed, so only a list that is written out in it can be known. */
function setupRequires(project: Project): string[] {
  if (!project.has('setup.py')) return [];
  const code = project.text('setup.py', true).replace(/(^|\s)#.*/g, '');
  const list = /\bsetup_requires\s*=\s*[[(]((?:\s*(?:"[^"\n]*"|'[^'\n]*')\s*,?)*)\s*[\])]/.exec(code)?.[1] ?? '';
  const configured = /^setup_requires[ \t]*[=:](.*(?:\n[ \t].*)*)/m.exec(
    project.has('setup.cfg') ? project.text('setup.cfg') : '',
  );
  return [...[...list.matchAll(/(["'])(.*?)\1/g)].map((match) => match[2]!), ...(configured?.[1]!.split('\n') ?? [])];
}

/** The names of what `build-system.requires` and `setup_requires` list, as PyPI spells them, without versions. */
export async function buildSystemRequires(project: Project): Promise<string[]> {
  // A requirement with a marker is for another Python or another system more often than not.
  const names = [...(await pyprojectRequires(project)), ...setupRequires(project)]
    .filter((text) => !text.includes(';'))
    .flatMap((text) => /^[a-z0-9][\w.-]*/i.exec(text.trim())?.[0].toLowerCase().replace(/[_.]+/g, '-') ?? []);
  return [...new Set(names)];
}
