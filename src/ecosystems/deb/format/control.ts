/** The reader of a control file in multipackager's layout, which has a Version field. */
import { architectureNamed } from '../../../architecture.ts';
import type { PlanOptions, Reading } from '../../../contracts/format.ts';
import { script } from '../../../contracts/script.ts';
import type { Project } from '../../../project/project.ts';
import { BINARY_RELATIONS, KNOWN_FIELDS, type Stanza } from '../../../text/deb822.ts';
import { badInput } from '../../../text/read.ts';
import { nearest } from '../../../text/suggest.ts';
import { respelled, withTildes } from '../../../text/version.ts';
import { tripletName, type Triplet } from '../../../triplet.ts';
import { changelogTime, readChangelog } from '../syntax/changelog.ts';
import { buildContext, buildRequest, namesOf, requirementsIn, type ControlFile } from '../syntax/control-file.ts';
import { matchesArchitecture, parseRelations, reduceRelations } from '../syntax/relations.ts';
import conventions from './conventions.sh';
import { readDebianFolder } from './debian-folder.ts';
import { capitalised, layoutFileName, type Fields, type Own } from './fields.ts';

const LEFT_OUT =
  /^(build-.*|source|standards-version|uploaders|vcs-.*|rules-requires-root|testsuite.*|installed-size|x[sc]*-.*)$/;

const VERSION = /^(\d{1,9}:)?\d[a-z0-9.+~]{0,79}(-[a-z0-9.+~-]+)?$/i;

/** Merges the source stanza and the binary one. Where both have a field, the binary one wins. */
export function mergeStanzas({ path, stanzas }: ControlFile): Stanza {
  const second = stanzas.filter((stanza) => stanza.has('package'))[1]?.get('package');
  if (second) {
    throw badInput(
      path,
      second.line,
      'a control file with a Version field describes one package, and this is a second',
      'Remove it, or make this a Debian source tree: add debian/rules and drop Version.',
    );
  }
  return new Map(stanzas.flatMap((stanza) => [...stanza]));
}

/** What dpkg would let pass, though the author hardly means it. */
export function controlWarnings(stanza: Stanza, path: string): string[] {
  const unknown = [...stanza].filter(([key]) => !KNOWN_FIELDS.has(key) && !/^(x[sbc]*|vcs)-/.test(key));
  const typos = unknown.slice(0, 20).flatMap(([key, { name, line }]) => {
    const meant = nearest(key, [...KNOWN_FIELDS]);
    return meant && key.length > 4
      ? [`${path}:${line}: unknown field ${name}. Did you mean ${capitalised(meant)}?`]
      : [];
  });
  const version = stanza.get('version')?.value.trim() ?? '';
  const sorted = withTildes(version);
  return [
    ...typos,
    ...(sorted ? [respelled(path, version, sorted)] : []),
    ...(stanza.get('maintainer')?.value ? [] : [`${path}: the Maintainer field is missing`]),
  ];
}

function required(stanza: Stanza, name: string, path: string, pattern: RegExp, example: string): string {
  const field = stanza.get(name.toLowerCase());
  if (!field?.value)
    throw badInput(path, field?.line, `the ${name} field is missing`, `Add a line like ${name}: ${example}`);
  const value = field.value.trim();
  if (pattern.test(value)) return value;
  const shown = value.slice(0, 80).replace(/\s+/g, ' ');
  throw badInput(path, field.line, `"${shown}" is not a valid ${name}`, `Write it like ${name}: ${example}`);
}

function architectureOf(stanza: Stanza, path: string, { architecture }: Triplet): string {
  const field = stanza.get('architecture');
  const patterns = (field?.value || 'any').toLowerCase().split(/[\s,]+/);
  if (patterns.includes('all')) return 'all';
  if (patterns.some((pattern) => matchesArchitecture(architectureNamed(pattern) ?? pattern, architecture)))
    return architecture;
  throw badInput(
    path,
    field?.line,
    `the package is for ${patterns.slice(0, 20).join(' ')}, not for ${architecture}`,
    'Write Architecture: any, or build for another triplet.',
  );
}

/** The binary package's. */
export function binaryFields(stanza: Stanza, path: string, triplet: Triplet, revision: string): Fields {
  const name = required(stanza, 'Package', path, /^[a-z0-9][a-z0-9+.-]{0,127}$/i, 'hello').toLowerCase();
  const given = required(stanza, 'Version', path, VERSION, '1.0');
  const upstream = withTildes(given) ?? given.split('-')[0]!;
  const version = `${upstream}-${triplet.type}${revision}`;
  const fields = new Map([
    ['package', name],
    ['version', version],
    ['architecture', architectureOf(stanza, path, triplet)],
    ['maintainer', stanza.get('maintainer')?.value.trim().replace(/\s+/g, ' ') ?? ''],
  ]);
  const description = required(stanza, 'Description', path, /\S/, 'what it does, in one line');
  for (const [written, field] of stanza) {
    // XB-Foo asks for a field Foo in the binary package.
    const key = written.replace(/^x[sc]*b[sc]*-(?=[a-z])/, '');
    if (fields.has(key) || key === 'description' || LEFT_OUT.test(key)) continue;
    const value = field.value.replace(/\$\{(binary|source):Version\}/g, version);
    const relations = BINARY_RELATIONS.includes(key) && parseRelations({ ...field, value }, path);
    fields.set(key, relations ? reduceRelations(relations, buildContext(triplet)).join(', ') : value);
  }
  fields.set('description', description);
  return Object.fromEntries(fields);
}

export async function readControl(
  project: Project,
  triplet: Triplet,
  options: PlanOptions,
  file: ControlFile,
): Promise<Reading> {
  const { path, folder } = file;
  if (!file.stanzas.some((one) => one.has('version'))) {
    const hint = "Add Version: for multipackager's layout, or rules and changelog for a Debian source tree.";
    throw badInput(path, undefined, `it has no Version field, and there is no ${folder}/rules`, hint);
  }
  const stanza = mergeStanzas(file);
  for (const text of controlWarnings(stanza, path)) options.warn(text);
  const [context, fields] = [buildContext(triplet), binaryFields(stanza, path, triplet, options.revision)];
  const { package: name, maintainer, homepage, description } = fields;
  const { listed, named, ...beside } = await readDebianFolder(project, folder, name!, triplet, options.warn);
  const has = (variable: string): boolean => stanza.get('depends')?.value.includes(`\${${variable}:Depends}`) ?? false;
  const own: Own = { ...beside, fields, findsLibraries: has('shlibs'), findsMisc: has('misc') };
  const said = {
    own,
    name,
    listed,
    named,
    states: { name, version: stanza.get('version')!.value, maintainer, homepage, summary: description!.split('\n')[0] },
    dependencies: {
      ...buildRequest(stanza, path, context),
      optional: requirementsIn(stanza, ['pre-depends', 'depends'], path, context),
    },
    makes: namesOf([stanza]),
    declareIn: `Build-Depends in ${folder}/control`,
    conventions: fields.architecture === 'all' ? script({ FOR_ALL: '1' }, conventions) : undefined,
  };
  return {
    path,
    origin: 'file',
    nameScope: tripletName(triplet),
    fileNames: [layoutFileName(fields, triplet)],
    epoch: project.has(`${folder}/changelog`)
      ? changelogTime(readChangelog(project, `${folder}/changelog`))
      : undefined,
    describe: () => said,
  };
}
