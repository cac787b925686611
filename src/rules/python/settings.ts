/** Reads a Python project's settings on the host. */
import type { Project } from '../../project/project.ts';
import { parsePythonIni, type IniSection } from '../../text/python-ini.ts';
import { nearest } from '../../text/suggest.ts';

/** Job files: the settings that Python's tools would misread, as mplayer decoded them. build.sh puts them in place. */
export function decodedSettings(project: Project): Record<string, string> {
  const texts = ['setup.cfg', 'pyproject.toml']
    .filter((file) => project.has(file))
    .map((file) => [file, project.text(file)] as const);
  return Object.fromEntries(texts.filter(([file, text]) => !project.bytes(file).equals(Buffer.from(text))));
}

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
