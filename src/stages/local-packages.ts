import fs from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { MplayerError } from '../../store/error.ts';
import { listFolder, stat } from '../../store/files.ts';
import type { Store } from '../../store/store.ts';
import { architectureNamed } from '../architecture.ts';
import { isKnownType } from '../ecosystems/index.ts';
import type { LocalPackage } from '../contracts/manager.ts';
import { storeLocalPackage } from '../roots/request.ts';
import { parsePythonIni, type IniSection } from '../text/python-ini.ts';
import { tripletName, type Triplet } from '../triplet.ts';
import type { Project } from '../project/project.ts';

const FILE = 'multipackager.conf';

/** One part of a path, as Python's glob reads it. A faulty range matches nothing. */
function globPattern(part: string): RegExp {
  const translate = (token: string): string => {
    if (token.length === 1) return { '*': '.*', '?': '.' }[token] ?? `\\${token}`;
    const members = token.slice(1, -1);
    const backwards = [...members.matchAll(/(.)-(.)/gs)].some(([, from, to]) => from! > to!);
    return backwards ? '[]' : `[${members.replace(/[\\^]/g, '\\$&').replace(/^!(?=.)/s, '^')}]`;
  };
  const source = part.replace(/\*+/g, '*').replace(/\[[^\]]{1,255}\]|\W/g, translate);
  return new RegExp(`^${part.startsWith('.') ? '' : '(?!\\.)'}${source}$`, 's');
}

function expand(folder: string, [part, ...rest]: string[]): string[] {
  if (part === undefined) return stat(folder)?.isFile() ? [folder] : [];
  const literal = expand(join(folder, part), rest);
  if (literal.length > 0 || !/[*?[]/.test(part)) return literal;
  const pattern = globPattern(part);
  return listFolder(folder).flatMap((name) => (pattern.test(name) ? expand(join(folder, name), rest) : []));
}

function matchesOf(project: Project, line: string): string[] {
  const find = (pattern: string): string[] =>
    expand(isAbsolute(pattern) ? '/' : project.folder, pattern.split('/').filter(Boolean));
  // To Python, a comment after a value is part of it.
  const exact = find(line);
  return exact.length > 0 ? exact : find(line.replace(/(?<!\s)\s+[#;].*/, ''));
}

function sectionFor(project: Project, triplet: Triplet, warn: (text: string) => void): IniSection {
  const sections = parsePythonIni(project.text(FILE), project.path(FILE));
  const found = new Map(sections.get('default'));
  const inherited = new Set(found.values());
  for (const [name, section] of sections) {
    const [type = '', release, word = '', ...more] = name.split(/[ /]/);
    const architecture = architectureNamed(word);
    if (name === 'default') continue;
    if (!isKnownType(type) || !architecture || more.length > 0)
      warn(`${project.path(FILE)}: [${name}] is not a triplet, so it is never used`);
    else if (`${type} ${release} ${architecture}` === tripletName(triplet))
      for (const [key, entry] of section) if (!inherited.has(entry)) found.set(key, entry);
  }
  return found;
}

/** The newest match of each entry that multipackager.conf has for a triplet. `onUnmatched` hears of the others. */
export function localPackages(
  store: Store,
  project: Project,
  triplet: Triplet,
  warn: (text: string) => void,
  onUnmatched = (_name: string, text: string): void => warn(text),
): LocalPackage[] {
  if (!project.has(FILE)) return [];
  return [...sectionFor(project, triplet, warn)].flatMap(([name, { value, line }]) => {
    const matches = value.split('\n').flatMap((pattern) => matchesOf(project, pattern));
    const newest = matches.sort((a, b) => fs.statSync(a).mtimeMs - fs.statSync(b).mtimeMs).at(-1);
    if (!newest) onUnmatched(name, `${project.path(FILE)}:${line}: no file matches ${value}`);
    return newest ? [storeLocalPackage(store, name, newest)] : [];
  });
}

/** Anyone's package of the same name must not take the place of the project's own. `unmatched` has the text for each name. */
export function refuseStandIns(installed: { name: string }[], unmatched: Map<string, string>): void {
  const name = installed.find((one) => unmatched.has(one.name))?.name;
  if (name === undefined) return;
  throw new MplayerError('unmet-dependency', `${unmatched.get(name)}, and the build needs ${name}`, {
    hint: "Build that package first, or with --also. To use the repository's, take the line out.",
  });
}
