/** A blueprint as the fields of Debian's control files. The packages, the source package and `init` all have them from here. */
import type { FileContent } from '../../../../layers/sandbox/job.ts';
import { hooksCall } from '../../../package/hooks.ts';
import { RELATIONS, type Blueprint, type Package } from '../../../package/model.ts';
import type { About, Version } from '../../../project/readers/fields.ts';
import { formatStanza } from '../../../text/deb822.ts';
import { wrapped } from '../../../text/lines.ts';
import { plainVersion, spellPython, withTildes } from '../../../text/version.ts';
import type { Triplet } from '../../../triplet.ts';

/** By their names in lower case. An empty one is left out. */
export type Fields = Record<string, string | undefined>;

/** What a control file or stdeb.cfg says, and the files beside it. */
export interface Own {
  fields: Fields;
  /** By their names in the control archive, and `maintscript`. */
  members: Record<string, FileContent>;
  /** `conffiles` adds to the files under /etc, as debhelper's does, and does not take their place. */
  moreConffiles: boolean;
  /** The paths of the debian folder's files in the package. */
  placed: string[];
  /** Whether Depends gets the shared libraries, and what debhelper would add. */
  findsLibraries: boolean;
  findsMisc: boolean;
  /** The keys of stdeb.cfg. */
  stdeb?: Record<string, string | undefined>;
}

export type Project = Blueprint<Own>;

/** dpkg only warns of a missing Maintainer, so multipackager built such projects. */
const NO_MAINTAINER = 'Unknown <unknown@unknown.invalid>';

const ROLES = { library: ['libs', 'shared library'], development: ['libdevel', 'development files'] };

export const capitalised = (name: string): string => name.replace(/(^|-)[a-z]/g, (start) => start.toUpperCase());

export const lowered = (text: string): string => text.toLowerCase().replaceAll('_', '-');

export function stanzaOf(fields: Fields): string {
  return formatStanza(
    Object.entries(fields).flatMap(([key, value]) => (value ? { name: capitalised(key), value } : [])),
  );
}

/** A plus sorts after the release alone, and before its next number. */
export function debianVersion({ release, after, epoch }: Version): string {
  const upstream = (withTildes(release) ?? plainVersion(release)) + (after ? `+git${after.commits}.${after.id}` : '');
  return epoch ? `${epoch}:${upstream}` : upstream;
}

/** dpkg sorts a dot and a letter after a dot and a digit, so a post-release has a plus. */
export const pythonVersion = (version: string): ReturnType<typeof spellPython> =>
  spellPython(version, ['~', '+post', '~~dev']);

export function versionOf({ origin, about, own, triplet, revision }: Project): string {
  if (origin !== 'python') return own?.fields.version ?? `${debianVersion(about.version)}-${revision}`;
  const stdeb = own!.stdeb!;
  const spelled = pythonVersion(about.version.release);
  const [epoch, upstream] = [
    stdeb.epoch || about.version.epoch || spelled.epoch,
    stdeb['forced-upstream-version'] || spelled.version.replace(/[^\w.+~]|_/g, '.'),
  ];
  const whole = [stdeb['upstream-version-prefix'], upstream, stdeb['upstream-version-suffix']].join('');
  return `${epoch ? `${epoch}:` : ''}${whole}-${triplet.type}${revision}`;
}

export const sourceNameOf = ({ about, own }: Project): string => own?.fields.source ?? lowered(about.name);

export function nameOf({ origin, about, own }: Project): string {
  return own?.fields.package ?? (origin === 'python' ? `python3-${lowered(about.name)}` : about.name);
}

/** The Description field. `role` is what sets a package apart from the project's others. */
export function descriptionOf({ summary, description }: Pick<About, 'summary' | 'description'>, role?: string): string {
  const paragraphs = [...description.split('\n\n'), role && `This package holds the ${role}.`].flatMap(
    (text) => text || [],
  );
  const lines = paragraphs.map((paragraph) =>
    wrapped(paragraph, 78)
      .map((line) => `\n ${line.replace(/^\./, ' .')}`)
      .join(''),
  );
  // A dollar and a brace would be a variable that nothing has filled in.
  return `${summary}${role ? ` (${role})` : ''}${lines.join('\n .')}`.replaceAll('${', '$ {');
}

const joined = (...lists: string[][]): string => [...new Set(lists.flat())].filter(Boolean).join(', ');

/** The packages that a small system lacks, by the commands that install scripts call. */
const FOR_SCRIPTS = { adduser: /\b(add|del)(user|group)\b/, 'libcap2-bin': /\bsetcap\b/ };

const calledBy = (project: Project, events: RegExp): string[] =>
  Object.entries(FOR_SCRIPTS).flatMap(([name, commands]) => (hooksCall(project, commands, events) ? name : []));

function relationsOf(given: Fields, project: Project): Fields {
  const early = calledBy(project, /^(preinst|before-(install|upgrade))$/);
  const relations = { ...project.relations, 'pre-depends': [...project.relations['pre-depends'], ...early] };
  return Object.fromEntries(RELATIONS.map((kind) => [kind, joined(given[kind]?.split(', ') ?? [], relations[kind])]));
}

/** `main` is for the package that has the project's relations. Its `needed` come first among its dependencies. */
export function fieldsOf(
  project: Project,
  { name, role, further, depends, siblings = [], independent, paths }: Package,
  main?: { needed: string[] },
): Fields {
  const { origin, about, own, triplet } = project;
  const [section, holds] = role ? ROLES[role] : [project.section ?? (origin === 'python' ? 'python' : 'misc')];
  const { maintainer, homepage } = own?.fields ?? {};
  const given: Fields = further ? { maintainer, homepage } : (own?.fields ?? {});
  const exactly = siblings.map((other) => `${other} (= ${versionOf(project)})`);
  const usual = {
    package: name,
    source: sourceNameOf(project) === name ? '' : sourceNameOf(project),
    version: versionOf(project),
    architecture: independent ? 'all' : triplet.architecture,
    maintainer: '',
    depends: '',
    section,
    priority: 'optional',
    'multi-arch': role === 'library' && paths.every((path) => /-linux-|^usr\/share\/doc\//.test(path)) ? 'same' : '',
  };
  const { description = descriptionOf(about, holds), ...others } = given;
  return {
    ...((origin !== 'file' || further) && usual),
    ...others,
    maintainer: given.maintainer || about.maintainer || NO_MAINTAINER,
    depends: joined(
      main?.needed ?? [],
      given.depends?.split(', ') ?? [],
      exactly,
      depends,
      main ? calledBy(project, /^(post|prerm|after|before-remove)/) : [],
    ),
    ...(main && relationsOf(given, project)),
    ...(origin === 'file' && !further && { section: given.section || project.section }),
    homepage: given.homepage || about.homepage,
    description,
  };
}

/** multipackager's name for the package of a control file. It has the triplet's architecture, whatever the package's is. */
export function layoutFileName({ package: name, version }: Fields, { release, architecture }: Triplet): string {
  return `${name}-${release}_${version!.replace(/^\d+:/, '')}_${architecture}.deb`;
}

export function fileNameOf(project: Project, fields: Fields): string {
  const { spelling, triplet } = project;
  const origin = fields.package === nameOf(project) ? project.origin : 'inferred';
  if (origin === 'file') return layoutFileName(fields, triplet);
  const start = origin === 'python' ? `python3-${spelling}-${triplet.release}` : fields.package;
  return `${start}_${fields.version!.replace(/^\d+:/, '')}_${fields.architecture}.deb`;
}
