/** Writes the jobs that make RPMs, and a source package that makes them again. */
import type { FileContent } from '../../../../layers/sandbox/job.ts';
import { toBytes, type Bytes } from '../../../../layers/tree/entry.ts';
import { script } from '../../../contracts/script.ts';
import { capabilitiesOf } from '../../../package/accounts.ts';
import { arrangement, asFile, contentsOf, xzLevel } from '../../../package/arrange.ts';
import { groupsOf, licenceFiles } from '../../../package/further.ts';
import { planLibraries } from '../../../package/loader.ts';
import type { Arranged, Habits, Package, Renderer } from '../../../package/model.ts';
import { needsIn, nodesAmong, unusedControlFiles, type Needs } from '../../../package/needs.ts';
import arrange from '../../../package/scripts/arrange.sh';
import { isConfiguration } from '../../../package/configuration.ts';
import { isIndependent, splitOf } from '../../../package/split.ts';
import type { Node, Tree } from '../../../package/tree.ts';
import warn from '../../../rules/warn.sh';
import must from '../../must.sh';
import tarball from '../../tarball.sh';
import rpmOptions from '../syntax/options.sh';
import stageSources from '../syntax/stage-sources.sh';
import { TOOLCHAIN, rpmEnv } from '../syntax/target.ts';
import { ownsFolder } from './folders.ts';
import { generatorFilters } from './generators.ts';
import { roomMaking } from './make-room.ts';
import scriptlets from './scriptlets.sh';
import { escaped, scriptlet, scriptletsOf } from './scriptlets.ts';
import {
  WHOLE_VERSION,
  fileNameOf,
  headOf,
  literal,
  nameOf,
  relatedVersionOf,
  subpackageOf,
  versionOf,
  type Own,
  type Project,
} from './tags.ts';
import tasks from './tasks.sh';

/** rpm knows owners only by name. It drops a setuid or setgid bit whose account is missing. */
const HABITS: Habits = {
  libraryFolders: { 32: 'usr/lib', 64: 'usr/lib64' },
  libraryMode: 0o755,
  zshFolder: 'usr/share/zsh/site-functions',
  licenceFolder: 'usr/share/licenses',
  owners: ['fixed', 'named', 'declared'],
  capabilities: true,
};

/** rpm's own steps after %install are switched off, since some would reject or damage files. The package creates its accounts, so it demands none. */
const MACROS = [
  '__spec_install_post %{nil}',
  'debug_package %{nil}',
  '_build_id_links none',
  '_invalid_encoding_terminates_build 0',
  '_use_weak_usergroup_deps 1',
];

const DEBUGINFO = `%package debuginfo
Summary: Debug information for %{name}
AutoReq: no
%description debuginfo
The symbols of the programs and libraries of %{name}, for a debugger.
%files debuginfo
/usr/lib/debug/
`;

/** Where mplayer describes the project: NAME-libs where there are programs too, NAME-devel, and NAME. */
function packagesOf(tree: Tree, project: Project, further: Package[]): Package[] {
  const [name, needed] = [nameOf(project), project.depends.main.map(literal)];
  // A noarch package can have no other kind beside it.
  const independent = isIndependent(tree) && further.every((one) => one.independent);
  const all = tree.nodes.filter(({ type }) => type !== 'directory').map(({ path }) => path);
  const main = { name, depends: needed, independent, paths: all };
  if (project.origin !== 'inferred') return [main];
  const { libraries, development, holds } = splitOf(tree, HABITS);
  const exactly = (other: string): string => `${other}${independent ? '' : '%{?_isa}'} = ${WHOLE_VERSION}`;
  const devel = (depends: string[], paths: Bytes[]): Package[] =>
    paths.length > 0
      ? [
          {
            name: `${name}-devel`,
            role: 'development',
            depends: [...project.depends.development, ...depends],
            independent,
            paths,
          },
        ]
      : [];
  if (libraries.length === 0 && holds === 'documents' && development.length > 0)
    return [...devel(needed, all), { ...main, paths: [] }];
  if (libraries.length === 0 || holds !== 'programs') return [...devel([exactly(name)], development), main];
  // The licence goes in the package that the others need.
  const paths = [
    ...libraries.flatMap((one) => one.paths),
    ...all.filter((path) => path.startsWith('usr/share/licenses/')),
  ];
  const libs: Package = { name: `${name}-libs`, role: 'library', depends: [], independent, paths };
  return [libs, ...devel([exactly(libs.name)], development), { ...main, depends: [...needed, exactly(libs.name)] }];
}

/**
 * The sections %files. A folder that several packages fill is the main one's.
 * rpm's quoting has changed between releases, but a pattern has always been able to stand for an odd character.
 */
function filesOf({ project, tree, packages }: Arranged<Own>, { nodes, owners, restored }: Needs): Bytes {
  const owned = new Map(owners.owned.map((one) => [one.node.path, one]));
  const isOwn = ownsFolder(tree, [project.about.name, ...packages.map(({ name }) => name)].map(toBytes));
  const contents = contentsOf(nodes, packages);
  const sets = contents.map((some) => new Set(some));
  const isShared = (node: Node): boolean => sets.filter((set) => set.has(node)).length > 1;
  const hasMain = packages.at(-1)!.paths.length > 0 || packages.length === 1;
  function lineOf(node: Node): Bytes {
    const { path, type, uid, gid } = node;
    if (type === 'directory' && !isOwn(node)) return '';
    const kind =
      type === 'directory'
        ? '%dir'
        : isConfiguration(node, project)
          ? '%config(noreplace)'
          : path.startsWith('usr/share/licenses/')
            ? '%license'
            : '';
    const more = restored.has(path)
      ? '%verify(not user group mode caps)'
      : capabilitiesOf(node)
        ? `%caps(${capabilitiesOf(node)})`
        : '';
    const owner = uid || gid ? `${owned.get(path)!.user.name},${owned.get(path)!.group.name}` : 'root,root';
    return `%attr(-,${owner}) ${kind} ${more} /${path.replace(/[[\] \t-\r"'\\%*?{}]/g, '[!0-9A-Za-z_.+-]')}\n`;
  }
  const lists = contents.map((some, place) =>
    place < packages.length - 1
      ? some.filter((node) => !hasMain || !isShared(node))
      : nodes.filter((node) => sets[place]!.has(node) || isShared(node)),
  );
  const sections = packages.map(
    ({ name, role, further }, place) =>
      `%files${role || further ? ` -n ${name}` : ''}\n${lists[place]!.map(lineOf).join('')}`,
  );
  return (hasMain ? sections : sections.slice(0, -1)).join('');
}

function changelogOf({ epoch, own }: Project): string {
  if (/^%(auto)?changelog/im.test(own?.text ?? '')) return '';
  const [weekday, day, month, year] = new Date(epoch * 1000).toUTCString().split(/,? /);
  const author = `%{?packager}%{!?packager:Unknown <unknown@unknown.invalid>} - ${WHOLE_VERSION}`;
  return `%changelog\n* ${weekday} ${month} ${day} ${year} ${author}\n- Built from the source by mplayer\n`;
}

function accountTags({ owners, accounts }: Needs): [string, string][] {
  if (!accounts) return [];
  return [
    ...owners.users.map(({ name }): [string, string] => ['Provides', `user(${name})`]),
    ...owners.groups.map(({ name }): [string, string] => ['Provides', `group(${name})`]),
    ['OrderWithRequires', 'shadow-utils'],
  ];
}

function furtherSections(group: Arranged<Own>, needs: Needs): Bytes {
  const [one] = group.packages;
  const scripts = Object.entries(scriptletsOf(group, needs)).map(
    ([section, body]) => body && `%${section} -n ${one!.name}\n${escaped(body)}`,
  );
  return toBytes(subpackageOf(group.project, one!, accountTags(needs))) + scripts.join('') + filesOf(group, needs);
}

/** A project with a spec moves its own paths. */
function roomSections({ project, tree, packages }: Arranged<Own>): Bytes[] {
  if (project.origin !== 'inferred') return [];
  const names = packages.map(({ name }) => name);
  return contentsOf(tree.nodes, packages).map((nodes, place) => roomMaking(tree, packages[place]!.name, nodes, names));
}

/** What `write_spec` joins, and how to arrange the files. `tags` and `sections` are for the way in which it builds. */
function specOf(
  arranged: Arranged<Own>,
  tags: [string, string][],
  sections: string,
): { files: Record<string, FileContent>; warnings: string[] } {
  const { project, tree, installed } = arranged;
  const groups = groupsOf(arranged);
  const all = groups.map((group) => needsIn(group, HABITS));
  const [main, needs] = [groups.at(-1)!, all.at(-1)!];
  const { pre, post, preun, postun } = scriptletsOf(main, needs);
  const head = headOf(project, main.packages, [...tags, ...accountTags(needs)]);
  const libraries = main === arranged ? needs.libraries : planLibraries(tree, HABITS.libraryFolders);
  const texts = {
    head: toBytes(`${MACROS.map((text) => `%global ${text}\n`).join('')}${head}\n`),
    ...scriptlet('pre', pre, 'last'),
    ...scriptlet('post', post, 'first'),
    ...scriptlet('preun', preun, 'first'),
    ...scriptlet('postun', postun, 'first'),
    ending: [
      generatorFilters(tree, libraries, project.origin !== 'file'),
      ...groups.slice(0, -1).map((group, place) => furtherSections(group, all[place]!)),
      ...roomSections(arranged),
      sections + filesOf(main, needs) + changelogOf(project),
    ].join(''),
  };
  return {
    files: {
      ...arrangement(installed, [nodesAmong(all)], project.debug),
      ...Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, asFile(text)])),
    },
    warnings: [...all.flatMap((one) => one.warnings), ...unusedControlFiles(installed)],
  };
}

const taskScript = (task: string, ...more: string[]): string =>
  script(must, rpmOptions, ...more, scriptlets, tasks, `${task} "$@"`);

export const renderer: Renderer<Own> = {
  habits: HABITS,
  nameOf,
  versionOf: relatedVersionOf,
  packagesOf,

  documentsOf: licenceFiles,

  render(arranged) {
    const { project, tree, packages } = arranged;
    const hasSymbols =
      project.debug && tree.files.some(({ content }) => content.machine && content.edits.includes('strip'));
    const install = `%install\nmkdir -p %{buildroot}\ncp -a /install_root/. ${hasSymbols ? '/symbols/0/. ' : ''}%{buildroot}\n`;
    const { files, warnings } = specOf(arranged, [], (hasSymbols ? DEBUGINFO : '') + install);
    const folders = project.own?.sourceFolders;
    const env = { ...rpmEnv(project.triplet), ...(folders && { SOURCE_FOLDERS: folders.join(' ') }) };
    const args = [nameOf(project), fileNameOf(project, packages.at(-1)!), String(xzLevel(tree.nodes))];
    return { job: { script: taskScript('pack', warn, arrange, stageSources), args, env, files }, warnings };
  },

  source(arranged, { depends, vendored }) {
    const { project } = arranged;
    const start = `${nameOf(project)}-${versionOf(project)}`;
    const archives = ['', '-steps', ...(vendored ? ['-vendor'] : [])].map((ending, number): [string, string] => [
      `Source${number}`,
      `${start}${ending}.tar.gz`,
    ]);
    // Every builder has the rest of the toolchain.
    const needed = [...TOOLCHAIN.filter((name) => /^(gcc|make)/.test(name)), ...depends];
    const own = project.own && {
      ...project.own,
      text: project.own.text.replace(/^[ \t]*(No)?(Source|Patch)\d*[ \t]*:.*/gim, ''),
    };
    const sections = `%prep\n%setup -q -c -a 1\n${vendored ? 'tar -xf %{SOURCE2}\n' : ''}%build\nbash steps/build source vendor built
%install\nbash steps/place built placed steps/files\nmkdir -p %{buildroot}\ncp -a placed/install_root/. %{buildroot}\n`;
    const tags = [...archives, ...needed.map((text): [string, string] => ['BuildRequires', literal(text)])];
    const { files } = specOf({ ...arranged, project: { ...project, own } }, tags, sections);
    return {
      script: taskScript('pack_source', tarball),
      args: [nameOf(project), start],
      env: rpmEnv(project.triplet),
      files,
    };
  },

  finished: (_, { triplet }) => ({
    script: taskScript('rename_finished'),
    args: [`.${triplet.type}${triplet.release}`],
    env: rpmEnv(triplet),
  }),
};
