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

/** Each part is read as Python's glob reads it. */
async function expand(folder: string, [part, ...rest]: string[]): Promise<string[]> {
  if (part === undefined) return stat(folder)?.isFile() ? [folder] : [];
  const literal = await expand(join(folder, part), rest);
  if (literal.length > 0 || !/[*?[]/.test(part)) return literal;
  const isMatch = (await import('../text/glob.ts')).globMatcher(part, { nobrace: true, noglobstar: true });
  const names = listFolder(folder).filter(isMatch);
  return (await Promise.all(names.map((name) => expand(join(folder, name), rest)))).flat();
}

async function matchesOf(project: Project, line: string): Promise<string[]> {
  const find = (pattern: string): Promise<string[]> =>
    expand(isAbsolute(pattern) ? '/' : project.folder, pattern.split('/').filter(Boolean));
  // To Python, a comment after a value is part of it.
  const exact = await find(line);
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
export async function localPackages(
  store: Store,
  project: Project,
  triplet: Triplet,
  warn: (text: string) => void,
  onUnmatched = (_name: string, text: string): void => warn(text),
): Promise<LocalPackage[]> {
  if (!project.has(FILE)) return [];
  const found: LocalPackage[] = [];
  for (const [name, { value, line }] of sectionFor(project, triplet, warn)) {
    const matches = await Promise.all(value.split('\n').map((pattern) => matchesOf(project, pattern)));
    const newest = matches
      .flat()
      .sort((a, b) => fs.statSync(a).mtimeMs - fs.statSync(b).mtimeMs)
      .at(-1);
    if (newest) found.push(storeLocalPackage(store, name, newest));
    else onUnmatched(name, `${project.path(FILE)}:${line}: no file matches ${value}`);
  }
  return found;
}

/** Anyone's package of the same name must not take the place of the project's own. `unmatched` has the text for each name. */
export function refuseStandIns(installed: { name: string }[], unmatched: Map<string, string>): void {
  const name = installed.find((one) => unmatched.has(one.name))?.name;
  if (name === undefined) return;
  throw new MplayerError('unmet-dependency', `${unmatched.get(name)}, and the build needs ${name}`, {
    hint: "Build that package first, or with --also. To use the repository's, take the line out.",
  });
}
