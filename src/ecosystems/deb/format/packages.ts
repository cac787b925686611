/** Names a tree's packages as Debian does, and writes each one's control archive. */
import { decodeContent } from '../../../../layers/sandbox/job.ts';
import { toBytes, type Bytes } from '../../../../layers/tree/entry.ts';
import { capabilitiesOf } from '../../../package/accounts.ts';
import { isConfiguration } from '../../../package/configuration.ts';
import { ownScriptsOf } from '../../../package/hooks.ts';
import type { Arranged, Habits, Package } from '../../../package/model.ts';
import { unusedControlFiles, type Needs } from '../../../package/needs.ts';
import { managesServices } from '../../../package/services.ts';
import { isIndependent, splitOf } from '../../../package/split.ts';
import { somePaths, type Node, type Tree } from '../../../package/tree.ts';
import { CONTROL_FILES, SCRIPTS, controlContent } from './debian-folder.ts';
import { fieldsOf, lowered, nameOf, versionOf, type Fields, type Own, type Project } from './fields.ts';
import { hasToken, linesOf, scriptsOf, type Texts } from './scripts.ts';
import { upkeepOf } from './upkeep.ts';

/** dpkg looks an owner's name up as it unpacks, after preinst. It leaves a folder or a conffile that is there already. */
export const HABITS: Habits = {
  libraryFolders: { 32: 'usr/lib', 64: 'usr/lib' },
  libraryMode: 0o644,
  pythonFolder: 'usr/lib/python3/dist-packages',
  zshFolder: 'usr/share/zsh/vendor-completions',
  licenceFolder: 'usr/share/doc',
  compressed: /^usr\/share\/doc\/[^/]+\/(changelog|changelog\.Debian|NEWS\.Debian)$/,
  lintian: true,
  owners: ['fixed', 'named', 'bare'],
  capabilities: false,
  keepsOld: ({ type, path }) => path.startsWith('etc/') || (type === 'directory' && /^(var|srv|opt|home)\//.test(path)),
};

/** As section 8.1 of Debian's policy has it. */
export function libraryPackage(soname: string): string {
  return lowered(soname.replace(/(?<=\d)\.so\./, '-').replace(/\.so\.?/, ''));
}

function developmentPackage(name: string, sonames: string[]): string {
  const [own, stems] = [
    name.replace(/^lib/, ''),
    sonames.map((soname) => lowered(soname).replace(/^lib|(-[\d.]+)?\.so.*/g, '')),
  ];
  return `lib${stems.length === 1 && !stems[0]!.includes(own) ? stems[0] : own}-dev`;
}

/** A compiled module is for one Python. stdeb.cfg may bound it too. */
function pythonsFor(tree: Tree, { own }: Project): string[] {
  const minor = tree.files
    .map(({ path }) => /dist-packages\/.*\.cpython-3(\d+)-[^/]+\.so$/.exec(path)?.[1])
    .find(Boolean);
  const bounds = [...(own?.stdeb?.['x-python3-version'] ?? '').matchAll(/(>=|<<) *(3\.\d+)/g)].map(
    ([, sign, version]) => `${sign} ${version}~`,
  );
  return (minor ? [`>= 3.${minor}~`, `<< 3.${Number(minor) + 1}`] : bounds).map((bound) => `python3 (${bound})`);
}

/** Where mplayer describes the project: one for each library, one for development, and the rest. */
export function packagesOf(tree: Tree, project: Project): Package[] {
  const { origin, depends } = project;
  const [name, independent] = [nameOf(project), isIndependent(tree)];
  const needed = [
    ...depends.main.map((text) => (origin === 'python' ? text.replace(/^python3(?= |$)/, '$&:any') : text)),
    ...(origin === 'file' ? [] : pythonsFor(tree, project)),
  ];
  const whole: Package = { name, depends: needed, independent, paths: [] };
  if (origin !== 'inferred') return [whole];

  const { libraries, development, holds } = splitOf(tree, HABITS);
  const exactly = (other: string): string => `${other} (= ${versionOf(project)})`;
  const hasMain = holds !== 'documents' || libraries.length + development.length === 0;
  const parts = libraries.map(({ soname, paths }): Package => {
    const own = !hasMain ? needed : holds === 'data' ? [exactly(name)] : [];
    return { name: libraryPackage(soname), role: 'library', soname, depends: own, independent, paths };
  });
  if (development.length > 0) {
    const used = libraries.length > 0 ? parts.map((part) => part.name) : hasMain ? [name] : [];
    const own = [...used.map(exactly), ...depends.development, ...(used.length > 0 ? [] : needed)];
    const sonames = libraries.map(({ soname }) => soname);
    parts.push({
      name: developmentPackage(name, sonames),
      role: 'development',
      depends: own,
      independent,
      paths: development,
    });
  }
  // Documents go with the development files, and so does all that is left when a part has the project's own name.
  const last = parts.find((part) => part.name === name) ?? (hasMain ? undefined : parts.at(-1)!);
  const main = last
    ? { ...last, depends: [...last.depends.filter((text) => text !== exactly(last.name)), ...(hasMain ? needed : [])] }
    : whole;
  const others = parts.filter((part) => part !== last);
  const documentsOf = (part: Package): Bytes[] => tree.within(`usr/share/doc/${part.name}`).map(({ path }) => path);
  return [...others.map((part) => ({ ...part, paths: [...part.paths, ...documentsOf(part)] })), main];
}

/** Lets dpkg-shlibdeps name a package when a program links to its library. */
export function shlibsLine(soname: Bytes, dependency: string): Bytes {
  const match = /^([\w+.-]+)\.so\.([\w.+-]+)$/.exec(soname) ?? /^([\w+.-]+)-(\d[\w.]*)\.so$/.exec(soname);
  return match ? `${match[1]} ${match[2]} ${dependency}\n` : '';
}

/** The project's files, and those in DEBIAN of the install root that it has none for. */
function ownTexts({ project, packages, installed }: Arranged<Own>): { own: Texts; unused: Node[] } {
  const members = Object.entries((!packages[0]!.further && project.own?.members) || {});
  const own: Texts = {
    ...ownScriptsOf(project),
    ...Object.fromEntries(members.map(([name, content]) => [name, decodeContent(content).toString('latin1')])),
  };
  const unused = installed.filter(({ path, content }) => {
    const name = path.replace('install_root/DEBIAN/', '');
    if (!CONTROL_FILES.includes(name) || !content || content.size > 8 << 20) return true;
    const text = decodeContent(controlContent(content.read(), `/${path}`)).toString('latin1');
    return (own[name] ??= text) !== text;
  });
  return { own, unused };
}

function conffilesOf(
  nodes: Node[],
  own: Bytes | undefined,
  isImplied: (node: Node) => boolean,
): { text: Bytes; warnings: string[] } {
  const paths = new Set(nodes.filter(({ type }) => type !== 'directory').map(({ path }) => `/${path}`));
  const listed = linesOf(own).map((line) => line.replace(/^(?!\/|remove-on-upgrade )/, '/'));
  const absent = listed.filter((line) => line.startsWith('/') && !paths.has(line));
  const implied = nodes.filter(isImplied);
  const lines = new Set([...listed.filter((line) => !absent.includes(line)), ...implied.map(({ path }) => `/${path}`)]);
  return {
    text: [...lines].map((line) => `${line}\n`).join(''),
    warnings:
      absent.length > 0
        ? [`conffiles lists what is no file of the package: ${somePaths(absent.map((path) => path.slice(1)))}`]
        : [],
  };
}

export interface Control {
  fields: Fields;
  /** The rest of the archive: its programs, and its other files. */
  scripts: Texts;
  data: Texts;
  warnings: string[];
}

const LDCONFIG = 'activate-noawait ldconfig\n';

/** One for each package. The last has the accounts, the services and the project's own files. */
export function controlsOf(arranged: Arranged<Own>, needs: Needs): Control[] {
  const { project, packages } = arranged;
  const [others, main] = [packages.slice(0, -1), packages.at(-1)!];
  const shlibs = (soname: Bytes, { name }: Package): Bytes =>
    shlibsLine(soname, `${name} (>= ${versionOf(project).replace(/-[^-]*$/, '')})`);
  const { own, unused } = ownTexts(arranged);
  const { placed = [], moreConffiles, findsMisc } = project.own ?? {};
  const places = placed.map((path) => toBytes(path.replace('${name}', main.name)));
  const isPlaced = ({ path }: Node): boolean => places.includes(path) || places.includes(path.replace(/^usr\//, ''));
  // With #DEBHELPER#, a project counts on debhelper for what the build installed too.
  const isLeft = managesServices(Object.values(ownScriptsOf(project)).join());
  const counts =
    (!isLeft && (project.origin === 'inferred' || !!main.further)) || SCRIPTS.some((name) => hasToken(own[name] ?? ''));
  const byItself = managesServices(SCRIPTS.map((name) => own[name]).join());
  const managed = needs.nodes.filter(
    (node) => counts || isPlaced(node) || (!byItself && !node.path.startsWith('etc/')),
  );
  const conffiles = conffilesOf(
    needs.nodes,
    own.conffiles,
    (node) => isConfiguration(node, project) && (own.conffiles === undefined || moreConffiles || isPlaced(node)),
  );
  const upkeep = upkeepOf(arranged.tree, project.origin !== 'file', conffiles.text !== '');
  const { scripts, depends, warnings } = scriptsOf({ ...project, name: main.name }, own, needs, managed, upkeep);
  const needed = [
    ...(needs.nodes.some(capabilitiesOf) ? ['libcap2-bin'] : []),
    ...(own.templates && (findsMisc || project.hooks.templates) ? ['debconf (>= 0.5) | debconf-2.0'] : []),
    ...depends,
  ];
  const elsewhere = others.flatMap(({ soname }) => soname ?? []);
  const exported = needs.libraries.exported.filter((soname) => !elsewhere.includes(soname));
  const ldconfig =
    needs.libraries.ldconfig &&
    (exported.length > 0 || elsewhere.length === 0) &&
    !/\sldconfig\b/.test(own.triggers ?? '');
  const data = {
    conffiles: conffiles.text,
    triggers: (own.triggers ?? '') + (ldconfig ? LDCONFIG : ''),
    // An underscore marks a field for translation, and debconf does not know it.
    templates: own.templates?.replace(/^__?(?=[A-Z]\w*:)/gm, ''),
    shlibs: own.shlibs ?? exported.map((soname) => shlibs(soname, main)).join(''),
    symbols: own.symbols?.replaceAll('#PACKAGE#', main.name),
    clilibs: own.clilibs,
  };
  return [
    ...others.map((one) => ({
      fields: fieldsOf(project, one),
      scripts: {},
      data: one.soname ? { shlibs: shlibs(one.soname, one), triggers: LDCONFIG } : {},
      warnings: [],
    })),
    {
      fields: fieldsOf(project, main, { needed }),
      scripts,
      data,
      warnings: [...unusedControlFiles(unused), ...warnings, ...conffiles.warnings],
    },
  ];
}

/**
 * A file may have been in a sibling in an earlier release. It leaves or joins the main package, but leaves no library's.
 * It may also be in one of the distribution's packages.
 */
export function withTakeovers(controls: Control[], { project, packages }: Arranged<Own>): Control[] {
  const main = packages.at(-1)!;
  return controls.map((control, place) => {
    const earlier =
      packages[place] === main ? packages.filter((one) => one !== main && one.role !== 'library') : [main];
    const bounded = earlier.map(({ name }) => `${name} (<< ${versionOf(project)})`);
    const rivals = (project.depends.takeovers ?? []).flatMap(({ by, of }) => (by === packages[place]!.name ? of : []));
    const lists = Object.entries({ breaks: bounded, conflicts: rivals, replaces: [...bounded, ...rivals] }).map(
      ([kind, more]) => [kind, [control.fields[kind] || [], more].flat().join(', ')],
    );
    const { description, ...fields } = control.fields;
    return { ...control, fields: { ...fields, ...(Object.fromEntries(lists) as Fields), description } };
  });
}
