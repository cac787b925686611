/** Writes the jobs that make an Arch package, and a source package that makes it again. Arch keeps a library and its headers in one. */
import type { Job } from '../../../../layers/sandbox/job.ts';
import { toBytes, type Bytes } from '../../../../layers/tree/entry.ts';
import { script } from '../../../contracts/script.ts';
import { arrangement, asFile, command, treeFolder, xzLevel } from '../../../package/arrange.ts';
import type { Arranged, Habits, Renderer } from '../../../package/model.ts';
import { EXISTING_ACCOUNTS, createdTwice, needsIn, unusedControlFiles, type Needs } from '../../../package/needs.ts';
import { groupsOf, licenceFiles } from '../../../package/further.ts';
import { isConfiguration } from '../../../package/configuration.ts';
import { clearingByteCode } from '../../../package/byte-code.ts';
import { hookFor } from '../../../package/hooks.ts';
import { PRESET_FUNCTIONS, callFor, unitsAmong } from '../../../package/services.ts';
import arrange from '../../../package/scripts/arrange.sh';
import { isIndependent } from '../../../package/split.ts';
import warn from '../../../rules/warn.sh';
import tarball from '../../tarball.sh';
import recipe from '../native/recipe.sh';
import { ARCH_ENV, MAKEPKG, PACKAGE_ENDING, carchOf } from '../syntax/makepkg.ts';
import { assignments, pick, type Variables } from '../syntax/srcinfo.ts';
import tasks from './tasks.sh';
import { describedBy, furtherVariables, versionOf, type Own, type Project } from './variables.ts';

/** pacman knows owners only by number. It runs ldconfig by itself. Stripping may lose a file's capabilities. */
const HABITS: Habits = {
  libraryFolders: { 32: 'usr/lib', 64: 'usr/lib' },
  libraryMode: 0o755,
  zshFolder: 'usr/share/zsh/site-functions',
  licenceFolder: 'usr/share/licenses',
  owners: ['fixed', 'bare'],
  capabilities: false,
};

/** makepkg changes no file: the passes have. */
const OPTIONS = ['!strip', '!debug', '!zipman', '!purge', 'libtool', 'staticlibs', 'emptydirs', 'docs'];

/** The commands of package(), for the tree in a folder such as install_root. Owners and modes reach fakeroot through a tar. */
const unpacking = (folder: string): string =>
  `  bsdtar -xpf /tmp/files/${folder}.tar -C "$pkgdir"\n  chmod 755 "$pkgdir"\n`;

const placing = (folder: string): string =>
  `  [ -d placed ] || bash steps/place built placed steps/files\n  cp -a placed/${folder}/. "$pkgdir"\n`;

/** What a package of a split PKGBUILD has for itself. */
const PER_PACKAGE = [
  'pkgdesc',
  'arch',
  'groups',
  'depends',
  'optdepends',
  'provides',
  'conflicts',
  'replaces',
  'backup',
  'install',
  'changelog',
];

/** What each of pacman's functions runs of mplayer.toml. Nothing is enabled on Arch, unless that file asks. */
function eventsOf(project: Project, needs: Needs): Record<string, Bytes> {
  const { asked, sysusers, tmpfiles } = unitsAmong(needs.nodes);
  const units = (start: string): Bytes => (asked.length > 0 ? PRESET_FUNCTIONS : '') + callFor(start, asked);
  const clearing = clearingByteCode(needs.nodes);
  const afterAccounts = (hook: Bytes): Bytes => hook && needs.accounts + hook;
  // pacman's hooks would create these only after every script.
  const creating = callFor('create_users', sysusers) + callFor('create_tmpfiles', tmpfiles);
  const afterCreating = (hook: Bytes): Bytes => hook && (creating && PRESET_FUNCTIONS + creating) + hook;
  return {
    pre_install: hookFor(project, 'preinst') + afterAccounts(hookFor(project, 'before-install')),
    post_install:
      afterCreating(hookFor(project, 'after-install')) + hookFor(project, 'postinst') + units('preset_units'),
    pre_upgrade: afterAccounts(hookFor(project, 'before-upgrade')) + clearing,
    post_upgrade: afterCreating(hookFor(project, 'after-upgrade')),
    pre_remove: hookFor(project, 'before-remove') + hookFor(project, 'prerm') + units('remove_units') + clearing,
    post_remove: hookFor(project, 'after-remove') + hookFor(project, 'postrm'),
  };
}

/** The project's script is read in a subshell, where its functions take the place of these. It does not run if `first` fails. */
function installScript(own: Bytes, first: Bytes, events: Record<string, Bytes>): Bytes {
  const whole = own + Object.values(events).join('');
  const functions = Object.entries(events).map(([name, body]) => {
    const calls = [
      first && /^post_(install|upgrade)/.test(name) ? 'mplayer_first' : '',
      own.includes(name) ? `mplayer_own ${name} "$@"` : '',
      body && `(\n${body})`,
    ].filter(Boolean);
    // pacman looks for a function's name in the text.
    return calls.length > 0 || whole.includes(name) ? `${name}() { ${calls.join(' && ') || ':'}; }\n` : '';
  });
  return [
    first && `mplayer_first() (\n${first})\n`,
    own && `mplayer_own() (\neval "$1() { :; }"\n${own}\n"$@"\n)\n`,
    ...functions,
  ].join('');
}

const nameOf = (project: Project): string => describedBy(project).pkgname![0]!;

interface Part {
  variables: Variables;
  /** Those that the variables name, and the root's libraries that it loads. */
  files: Record<string, Bytes>;
  warnings: string[];
}

/** For one of `groupsOf`. */
function partOf({ project, tree, packages: [one] }: Arranged<Own>, needs: Needs, more: Variables): Part {
  const { name, further, siblings = [] } = one!;
  const { origin, own } = further ? { origin: 'inferred', own: undefined } : project;
  const described = further ? furtherVariables(project, name) : describedBy(project);
  const twice = createdTwice(own?.files.install ?? '', 'post_install', needs.owners);
  const [first, given] = [needs.accounts + needs.restore, toBytes(own?.files.install ?? '')];
  const events = eventsOf(project, needs);
  const joined = (): Bytes => installScript((twice.length > 0 ? EXISTING_ACCOUNTS : '') + given, first, events);
  const beside = {
    changelog: toBytes(own?.files.changelog ?? ''),
    install: first || Object.values(events).some(Boolean) ? joined() : given,
  };
  const sides = Object.entries(beside).filter(([, text]) => text);
  const carch = carchOf(project.triplet);
  const bits = /^(i\d86|arm.*)$/.test(carch) ? 32 : 64;
  const sonames = needs.libraries.exported.filter(
    (soname) => origin !== 'file' && /^[\w+-]+\.so\.[\d.]+$/.test(soname),
  );
  const configuration = tree.nodes
    .filter((node) => isConfiguration(node, project))
    .filter(({ origin: from }) => origin !== 'file' || !from?.path.startsWith('install_root/'));
  const said = Object.entries({ ...described, ...more }).map(([key, values]) => [key, values.map(toBytes)]);
  const all: Variables = Object.fromEntries(said);
  const variables = {
    ...all,
    arch: [(origin === 'file' ? described.arch?.includes('any') : isIndependent(tree)) ? 'any' : carch],
    depends: [...all.depends!, ...siblings.map((other) => `${other}=${versionOf(project)}`)],
    provides: [...(all.provides ?? []), ...sonames.map((soname) => `${soname.replace('.so.', '.so=')}-${bits}`)],
    backup: [
      ...new Set([
        ...(all.backup ?? []).map((path) => path.replace(/^\/+/, '')),
        ...configuration.map(({ path }) => path),
      ]),
    ],
    options: [
      ...OPTIONS.filter((option) => !all.options?.includes(`!${option}`) || !/^(emptydirs|docs)$/.test(option)),
      ...(all.options ?? []).filter((option) => /^!(emptydirs|docs)$/.test(option)),
    ],
    ...Object.fromEntries(sides.map(([kind]) => [kind, [`${toBytes(name)}.${kind}`]])),
  };
  // A PKGBUILD names their packages itself.
  const libraries = [...(origin === 'file' ? [] : needs.libraries.borrowed)].map((path) => `/${path}\0`).join('');
  return {
    variables: pick(variables, Object.keys(variables)),
    files: { ...Object.fromEntries(sides.map(([kind, text]) => [`${name}.${kind}`, text])), libraries },
    warnings: [...needs.warnings, ...twice],
  };
}

/** Each has its own function, which starts with its variables. tasks.sh finds the packages of its libraries. */
function splitRecipe(parts: Part[], commands: string[]): Record<'variables' | 'functions', Bytes> {
  const main = parts.at(-1)!.variables;
  const shared = Object.keys(main).filter((key) => key === 'pkgdesc' || ![...PER_PACKAGE, 'pkgname'].includes(key));
  const kinds = parts.map(({ variables }) => variables.arch![0]!);
  const functions = parts.map(({ variables }, place) => {
    const own = PER_PACKAGE.map((key) => assignments(pick(variables, [key])).replace(/^(?=.)/, '  ')).join('');
    return `package_${variables.pkgname![0]}() {\n${own}  depends+=("\${_linked${place}[@]}")\n${commands[place]}}\n`;
  });
  const names = command(...parts.map(({ variables }) => variables.pkgname![0]!)).trimEnd();
  const arch = [kinds.find((kind) => kind !== 'any') ?? 'any'];
  return {
    variables: `pkgname=(${names})\n${assignments({ pkgbase: main.pkgname!, ...pick(main, shared), arch })}`,
    functions: functions.join('\n'),
  };
}

/** A job for a function of tasks.sh. Its files are a PKGBUILD's variables and functions, and what those name. */
function jobOf(
  arranged: Arranged<Own>,
  more: Variables,
  start: string,
  commandsFor: (folder: string) => string,
): Pick<Job, 'env' | 'files'> & { warnings: string[] } {
  const { origin, own, about, triplet, debug } = arranged.project;
  const groups = groupsOf(arranged);
  const needs = groups.map((group) => needsIn(group, HABITS));
  const parts = groups.map((group, place) => partOf(group, needs[place]!, more));
  const commands = parts.map((_, place) => commandsFor(treeFolder(place, parts.length)));
  const { variables, functions } =
    parts.length > 1
      ? splitRecipe(parts, commands)
      : { variables: assignments(parts[0]!.variables), functions: `package() {\n${commands[0]}}\n` };
  const files = parts.flatMap(({ files: { libraries, ...sides } }, place) =>
    Object.entries({ ...sides, [`libraries.${place}`]: libraries! }).map(([name, text]) => [name, asFile(text)]),
  );
  const packager = own?.packager ?? (origin === 'python' ? '' : about.maintainer);
  return {
    env: { ...ARCH_ENV, CARCH: carchOf(triplet), ...(packager && { PACKAGER: packager }) },
    files: {
      ...arrangement(
        arranged.installed,
        needs.map(({ nodes }) => nodes),
        debug,
      ),
      ...Object.fromEntries(files),
      variables: asFile(variables),
      functions: asFile(start + functions),
    },
    warnings: [...parts.flatMap(({ warnings }) => warnings), ...unusedControlFiles(arranged.installed)],
  };
}

export const renderer: Renderer<Own> = {
  habits: HABITS,
  nameOf,
  versionOf,
  packagesOf: (tree, project) => [
    { name: nameOf(project), depends: project.depends.main, independent: isIndependent(tree), paths: [] },
  ],

  documentsOf: licenceFiles,

  render(arranged) {
    const { project, tree } = arranged;
    // The variables were checked when they were read, and makepkg's own checks would take longer than the rest of the step.
    const { warnings, ...job } = jobOf(arranged, {}, 'lint_pkgbuild() { :; }\n', unpacking);
    const ending = project.origin === 'inferred' ? '.pkg.tar.zst' : PACKAGE_ENDING;
    const args = [nameOf(project), project.own?.fileName ?? '', String(xzLevel(tree.nodes))];
    return {
      job: { ...job, script: script(MAKEPKG, { PACKAGE_ENDING: ending }, warn, arrange, tasks, 'pack "$@"'), args },
      warnings,
    };
  },

  source(arranged, { depends }) {
    const building = '\nbuild() {\n  rm -rf placed\n  bash steps/build source vendor built\n}\n\n';
    const { env, files } = jobOf(arranged, { makedepends: depends }, building, placing);
    const { pkgname, pkgver } = describedBy(arranged.project);
    return {
      script: script(MAKEPKG, tarball, recipe, tasks, 'pack_source "$@"'),
      args: [pkgname![0]!, pkgver![0]!],
      env,
      files,
    };
  },

  finished: () => ({ script: script('cp "$NOTES"/finished/* /output') }),
};
