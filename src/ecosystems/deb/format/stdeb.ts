/** The reader of stdeb.cfg, which says what a Python project's metadata cannot. */
import { basename } from 'node:path';
import { cannotCross } from '../../../contracts/cross.ts';
import type { PlanOptions, Reading } from '../../../contracts/format.ts';
import type { Requirement } from '../../../contracts/request.ts';
import type { Listed } from '../../../package/model.ts';
import type { Project } from '../../../project/project.ts';
import { iniSection } from '../../../rules/python/settings.ts';
import { parsePythonIni, type IniSection } from '../../../text/python-ini.ts';
import { nearest } from '../../../text/suggest.ts';
import type { Triplet } from '../../../triplet.ts';
import { buildContext, requirementsIn } from '../syntax/control-file.ts';
import { readDebianFolder } from './debian-folder.ts';
import { lowered, type Own } from './fields.ts';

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

/** Where the file that each of these keys names goes. */
const PLACES = {
  'copyright-file': '/usr/share/doc/${name}/copyright',
  'mime-file': '/usr/lib/mime/packages/${name}',
  'shared-mime-file': '/usr/share/mime/packages/${name}.xml',
  'udev-rules': '/lib/udev/rules.d/60-${name}.rules',
  'mime-desktop-files': '/usr/share/applications/',
};

/** A project's own script may run stdeb. */
const FOR_SCRIPTS = ['debhelper', 'dh-python', 'python3-all', 'python3-all-dev', 'python3-stdeb'];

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

/** stdeb would have make expand a $. */
function variablesIn(section: IniSection, warn: (text: string) => void): [string, string][] {
  const items = section.get('setup-env-vars')?.value.split(',') ?? [];
  return items.flatMap((item) => {
    const [, name, value = ''] = /^([a-z_]\w*)\s*=([^$]*)$/i.exec(item.trim()) ?? [];
    if (!name && item.trim()) warn(`${FILE}: Setup-Env-Vars takes NAME=TEXT without a $, so ${item.trim()} is not set`);
    return name ? [[name, value.trim().replace(/^(["'])(.*)\1$/, '$2')]] : [];
  });
}

/** A section is named after the project, whose name only running setup.py tells. So it counts if the project's files have its name. */
function sectionOf(project: Project, warn: (text: string) => void): IniSection {
  const path = project.path(FILE);
  const sections = project.has(FILE) ? parsePythonIni(project.text(FILE), path) : new Map<string, IniSection>();
  const plain = (text: string): string => lowered(text).replace(/[. ]/g, '-');
  const own = ['setup.py', 'setup.cfg', 'pyproject.toml'].map((file) =>
    project.has(file) ? project.text(file, true) : '',
  );
  const said = plain([...own, basename(project.folder)].join('\n'));
  const name = [...sections.keys()].find((one) => one !== 'default' && said.includes(plain(one)));
  const section = withoutComments(sections.get(name ?? 'default') ?? new Map());
  for (const text of faultsIn(section, path)) warn(text);
  const options = [...iniSection(project, 'setup.cfg', 'sdist_dsc', [], warn)].map(
    ([key, entry]) => [lowered(key), entry] as const,
  );
  return new Map([...section, ...options]);
}

export async function readStdeb(
  project: Project,
  triplet: Triplet,
  { warn }: PlanOptions,
  file: string,
): Promise<Reading> {
  if (triplet.builtOn) throw cannotCross(`${file} describes a Python project`);
  const [path, section] = [project.path(FILE), sectionOf(project, warn)];
  const stanza = new Map([...section].map(([name, entry]) => [name, { name, ...entry }]));
  const relations = (...keys: string[]): Requirement[] => requirementsIn(stanza, keys, path, buildContext(triplet));
  const texts = (key: string): string[] => relations(key).map(({ text }) => text);
  const stdeb = Object.fromEntries(
    [...section].map(([key, { value }]) => [key, value.replace(/\s+/g, ' ').replaceAll('%%', '%').trim() || undefined]),
  );

  const prefixed = project.list('debian').map((name) => /^(python3-.+)\.[a-z-]+$/.exec(name)?.[1]);
  const name = stdeb.package3 ?? prefixed.find(Boolean) ?? '${name}';
  const { listed, named, ...beside } = await readDebianFolder(project, 'debian', name, triplet, warn);
  const placed = Object.entries(PLACES).flatMap(([key, to]) =>
    (stdeb[key]?.split(/[ ,]+/) ?? []).map((pattern): Listed => ({ kind: 'matches', by: FILE, pattern, to })),
  );
  const fields = {
    ...Object.fromEntries(
      ['source', 'section', 'maintainer'].flatMap((key) => (stdeb[key] ? [[key, stdeb[key]]] : [])),
    ),
    ...(stdeb.package3 && { package: stdeb.package3 }),
    ...Object.fromEntries(PER_PYTHON.map((key) => [key, texts(`${key}3`).join(', ')])),
  };
  const own: Own = { ...beside, fields, stdeb, findsLibraries: true, findsMisc: true };
  const tools = file.endsWith('.sh') ? FOR_SCRIPTS.map((text) => ({ text, from: `the build rule for ${file}` })) : [];
  const patch = stdeb['stdeb-patch-file'] && {
    MPLAYER_PATCH: `${Number(stdeb['stdeb-patch-level']) || 0} ${stdeb['stdeb-patch-file']}`,
  };
  const said = {
    own,
    named,
    // The version is the project's, and not that of a changelog beside it.
    listed: [...listed.filter(({ by }) => !by.endsWith('changelog')), ...placed],
    dependencies: {
      required: [...tools, ...relations('build-depends')],
      optional: relations('depends', 'depends3'),
      conflicts: texts('build-conflicts'),
    },
    declareIn: `Build-Depends in ${FILE}`,
    findsDepends: true,
    env: { ...Object.fromEntries(variablesIn(section, warn)), ...patch },
  };
  // Most of these packages are for all architectures.
  return { path, origin: 'python', nameScope: `python ${triplet.type} ${triplet.release}`, describe: () => said };
}
