/** stdeb.cfg. mplayer reads it on the host, and stdeb gets it as mplayer understood it. */
import type { Requirement } from '../../../../contracts/request.ts';
import type { Project } from '../../../../project/project.ts';
import { parsePythonIni, type IniSection } from '../../../../text/python-ini.ts';
import { nearest } from '../../../../text/suggest.ts';
import { requirementsIn } from '../../syntax/control-file.ts';
import type { BuildContext } from '../../syntax/relations.ts';

const FILE = 'stdeb.cfg';

/** Each of these is for the Python 2 package, and has a twin that ends in 3. */
const PER_PYTHON = ['depends', 'recommends', 'suggests', 'conflicts', 'breaks', 'provides', 'replaces'];
const RELATIONS = ['build-depends', 'build-conflicts', ...PER_PYTHON.flatMap((key) => [key, `${key}3`])];
const KEYS = [
  ...RELATIONS,
  ...['source', 'package', 'package3', 'suite', 'suite3', 'maintainer', 'uploaders', 'section'],
  ...['debian-version', 'epoch', 'forced-upstream-version', 'upstream-version-prefix', 'upstream-version-suffix'],
  ...['copyright-file', 'mime-desktop-files', 'mime-file', 'shared-mime-file', 'udev-rules', 'setup-env-vars'],
  ...['stdeb-patch-file', 'stdeb-patch-level', 'dpkg-shlibdeps-params'],
  ...['xs-python-version', 'x-python3-version', 'python2-depends-name'],
];

export interface StdebConfig {
  sections: Record<string, Record<string, string>>;
  required: Requirement[];
  optional: Requirement[];
  conflicts: string[];
  /** From Setup-Env-Vars. */
  env: Record<string, string>;
}

/** stdeb would drop all that follows a comment, the next lines included. */
function withoutComments(section: IniSection): IniSection {
  return new Map(
    [...section].map(([key, entry]) => [key, { ...entry, value: entry.value.replace(/(?<!\s)\s*#.*/g, '') }]),
  );
}

function* faultsIn(section: IniSection, path: string): Iterable<string> {
  for (const [key, { line }] of section) {
    const meant = KEYS.includes(key) ? undefined : nearest(key, KEYS);
    if (!KEYS.includes(key)) yield `${path}:${line}: unknown key "${key}"${meant ? `. Did you mean ${meant}?` : ''}`;
    if (PER_PYTHON.includes(key) && !section.has(`${key}3`))
      yield `${path}:${line}: stdeb puts ${key} in Python 2 packages only. For this one, write ${key}3.`;
  }
}

function variablesIn(section: IniSection): [string, string][] {
  const items = section.get('setup-env-vars')?.value.split(',') ?? [];
  return items.flatMap((item) => {
    // One with a $ is for make to expand, which it does for the build itself.
    const [, name, value = ''] = /^([a-z_]\w*)\s*=([^$]*)$/i.exec(item.trim()) ?? [];
    return name ? [[name, value.trim()]] : [];
  });
}

/** A section is named after the project, whose name only setup.py knows. So the dependencies of all sections count. */
export function readStdebConfig(project: Project, context: BuildContext, warn: (text: string) => void): StdebConfig {
  const path = project.path(FILE);
  const parsed = project.has(FILE) ? [...parsePythonIni(project.text(FILE), path)] : [];
  const sections = parsed.map(([, section]) => withoutComments(section));
  const relations = (keys: string[], among = sections): Requirement[] =>
    among.flatMap((section) => {
      const fields = new Map([...section].map(([name, entry]) => [name, { name, ...entry }]));
      return requirementsIn(fields, keys, path, context);
    });
  // A section inherits [DEFAULT], so a fault there is found once for each.
  new Set(sections.flatMap((section) => [...faultsIn(section, path)])).forEach((text) => warn(text));
  // A fault in a field that only stdeb uses would otherwise surface after the build, without its line.
  relations(RELATIONS);
  const values = (section: IniSection): Record<string, string> =>
    Object.fromEntries([...section].map(([key, { value }]) => [key, value]));
  return {
    sections: Object.fromEntries(parsed.map(([name], place) => [name, values(sections[place]!)])),
    required: relations(['build-depends']),
    optional: relations(['depends', 'depends3']),
    conflicts: relations(['build-conflicts']).map(({ text }) => text),
    env: Object.fromEntries(sections.flatMap(variablesIn)),
  };
}
