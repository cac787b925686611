/** A blueprint as the tags and descriptions of a spec. The packages, the source package and `init` all have them from here. */
import { hooksCall } from '../../../package/hooks.ts';
import { RELATIONS, type Blueprint, type Package, type Relation } from '../../../package/model.ts';
import type { About, Version } from '../../../project/readers/fields.ts';
import { wrapped } from '../../../text/lines.ts';
import { plainVersion, spellPython, withTildes } from '../../../text/version.ts';
import type { Triplet } from '../../../triplet.ts';
import { tagIn } from '../syntax/spec-file.ts';
import { deliveredName, rpmArchitecture } from '../syntax/target.ts';

type Tags = [tag: string, value: string | undefined][];

/** What a spec or [bdist_rpm] says. */
export interface Own {
  /** A spec without the sections that build, or a Python project's scriptlets. */
  text: string;
  /** A spec's. */
  fileName?: string;
  version?: string;
  /** For one that reads the project. */
  sourceFolders?: string[];
  /** A Python project's, as text. They take the place of its metadata's. */
  tags?: [string, string][];
}

export type Project = Blueprint<Own>;

export const WHOLE_VERSION = '%{?epoch:%{epoch}:}%{version}-%{release}';

const RELATION_TAGS: Record<Relation, string> = {
  'pre-depends': 'Requires(pre,post,preun,postun)',
  recommends: 'Recommends',
  suggests: 'Suggests',
  provides: 'Provides',
  conflicts: 'Conflicts',
  breaks: 'Conflicts',
  replaces: 'Obsoletes',
};

const ROLES = { library: 'Shared libraries', development: 'Development files' };

/** A backslash would hide the percent sign after it, or join two lines. */
export const literal = (text: string): string => text.replaceAll('%', '%%').replaceAll('\\', '\\%{nil}');

/** rpm looks for sections and comments after it has expanded a line, so only a no-break space in front hides one. */
export function descriptionOf(paragraphs: string[]): string {
  const lines = paragraphs.map((paragraph) => wrapped(paragraph, 78).join('\n')).join('\n\n');
  return literal(lines.replace(/^(?=[#%])/gm, '\u00a0'));
}

/** A caret marks a later snapshot, from rpm 4.15: Fedora 31 and Enterprise Linux 9. Before, a plus sorts nearly as well. */
function rpmVersion({ release, after }: Version, triplet: Pick<Triplet, 'type' | 'release'>): string {
  const isOld = Number(triplet.release) < (triplet.type === 'fedora' ? 31 : 9);
  return (
    (withTildes(release) ?? plainVersion(release)) +
    (after ? `${isOld ? '+git' : '^'}${after.commits}.g${after.id}` : '')
  );
}

/** Those without a value are left out. */
export const linesOf = (tags: Tags): string => tags.map(([tag, value]) => (value ? `${tag}: ${value}\n` : '')).join('');

export function tagsOf(
  { name, summary, license, maintainer, homepage }: About,
  version: string,
  release: string,
): Tags {
  const said = {
    Summary: summary.replace(/^\p{Ll}/u, (letter) => letter.toUpperCase()),
    License: license,
    Packager: maintainer,
    URL: homepage,
  };
  return [
    ['Name', name],
    ['Version', version],
    ['Release', release],
    ...Object.entries(said).map(([tag, text]): Tags[0] => [tag, text && literal(text)]),
  ];
}

/** As bdist_rpm has them. */
function pythonTags({ about, own, revision }: Project, independent: boolean): Tags {
  const given = new Map(own!.tags);
  const { epoch, version } = spellPython(given.get('Version') ?? about.version.release, ['~', '.post', '~~dev']);
  const { name, summary, license, maintainer, homepage } = about;
  const usual = {
    Epoch: String(about.version.epoch ?? '') || epoch,
    Name: name,
    Summary: summary,
    License: license,
    Vendor: maintainer,
    URL: homepage,
    BuildArch: independent ? 'noarch' : '',
  };
  const tags: Tags = [
    ...Object.entries(usual).filter(([tag]) => !given.has(tag)),
    ['Version', version.replace(/[^\w.+~]/g, '_')],
    ['Release', revision],
    ...own!.tags!.filter(([tag]) => tag !== 'Version'),
  ];
  return tags.map(([tag, value]) => [tag, value && literal(value.replace(/\s+/g, ' '))]);
}

export const nameOf = ({ about, own }: Project): string => new Map(own?.tags).get('Name') ?? about.name;

export function versionOf(project: Project): string {
  if (project.origin === 'python') return new Map(pythonTags(project, true)).get('Version')!;
  return project.own?.version ?? rpmVersion(project.about.version, project.triplet);
}

/** rpm matches any release where a relation names none. */
export function relatedVersionOf(project: Project): string {
  const { origin, about, own } = project;
  const given = origin === 'file' ? tagIn(own!.text, 'Epoch') : about.version.epoch;
  const epoch = origin === 'python' ? new Map(pythonTags(project, true)).get('Epoch') : given;
  return (epoch ? `${epoch}:` : '') + versionOf(project);
}

/** The name that multipackager gives the main package. Without one, it has rpm's. */
export function fileNameOf(project: Project, { name, independent }: Package): string {
  const { origin, own, triplet, revision } = project;
  if (origin !== 'python') return own?.fileName ?? '';
  const architecture = new Map(pythonTags(project, independent)).get('BuildArch') || rpmArchitecture(triplet);
  return deliveredName(triplet, { name, version: versionOf(project), release: revision, architecture }).replaceAll(
    '/',
    '_',
  );
}

const requires = ({ depends, siblings = [], further }: Package): Tags =>
  [...siblings.map((name) => `${name} = ${WHOLE_VERSION}`), ...(further ? depends.map(literal) : depends)].map(
    (text) => ['Requires', text],
  );

function relatedTo(project: Project): Tags {
  const needed = hooksCall(project, /\b(adduser|(user|group)(add|mod|del))\b/) ? ['shadow-utils'] : [];
  const relations = {
    ...project.relations,
    'pre-depends': [...new Set([...project.relations['pre-depends'], ...needed])],
  };
  return RELATIONS.flatMap((kind): Tags => relations[kind].map((text) => [RELATION_TAGS[kind], literal(text)]));
}

/** A further package's sections, for the blueprint that `groupsOf` gives it. */
export function subpackageOf(project: Project, one: Package, more: Tags): string {
  const summary = tagsOf(project.about, '', '').filter(([tag]) => tag === 'Summary');
  const tags = linesOf([
    ...summary,
    ['BuildArch', one.independent ? 'noarch' : ''],
    ...more,
    ...requires(one),
    ...relatedTo(project),
  ]);
  return `%package -n ${one.name}\n${tags}%description -n ${one.name}\n${descriptionOf(project.about.description.split('\n\n'))}\n`;
}

/** All but the further packages, the generated scriptlets and the lists of files. `more` are tags for the main package. */
export function headOf(project: Project, packages: Package[], more: Tags): string {
  const { origin, about, own, revision } = project;
  const main = packages.at(-1)!;
  const related = relatedTo(project);
  if (origin === 'file') {
    const lacking = tagsOf(about, '', '').filter(
      ([tag]) => ['URL', 'Packager'].includes(tag) && tagIn(own!.text, tag) === undefined,
    );
    return linesOf([...more, ...lacking, ...requires(main), ...related]) + own!.text;
  }
  const paragraphs = about.description.split('\n\n');
  const usual: Tags = [
    ['Epoch', String(about.version.epoch ?? '')],
    ...tagsOf(about, versionOf(project), `${revision}%{?dist}`),
    ['BuildArch', main.independent ? 'noarch' : ''],
  ];
  const others = packages.slice(0, -1).map((one) => {
    const isStatic =
      one.role === 'development' && (main.paths.length === 0 || one.paths.some((path) => path.endsWith('.a')));
    const tags: Tags = [
      ['Summary', `${ROLES[one.role!]} for %{name}`],
      ...requires(one),
      ['Provides', isStatic ? `%{name}-static = ${WHOLE_VERSION}` : ''],
    ];
    const description = descriptionOf([...paragraphs, `This package holds the ${ROLES[one.role!].toLowerCase()}.`]);
    return `%package -n ${one.name}\n${linesOf(tags)}%description -n ${one.name}\n${description}\n`;
  });
  const tags = [...(origin === 'python' ? pythonTags(project, main.independent) : usual), ...more, ...requires(main)];
  return `${linesOf([...tags, ...related])}%description\n${descriptionOf(paragraphs)}\n${others.join('')}${own?.text ?? ''}`;
}
