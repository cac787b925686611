/** What a Node project's files say: its commands, how it is built, its packages, and the Node that it needs. */
import { posix } from 'node:path';
import { stringify } from 'ini';
import { minVersion, validRange } from 'semver';
import type { Item, Reading, Texts, Tree, Use } from '../../contracts/language.ts';
import { badInput } from '../../text/read.ts';
import {
  asText,
  CHORES,
  at,
  boundOf,
  folderInProject,
  foldersTo,
  inProject,
  jsonIn,
  pick,
  tableOf,
  textOf,
  textsOf,
  type Table,
} from '../../project/manifests.ts';
import { membersOf } from '../languages/workspaces.ts';
import { LOCAL, isFromGit, kindsOf, type Locked, type NodeLock } from './locks/items.ts';
import { lockFilesIn, managed, type Manager } from './managers.ts';
import { wishedRuntime, type RuntimeWish } from './runtime.ts';
import { yamlIn } from '../../project/yaml.ts';
import { npmRegistries, registriesIn } from './registries.ts';

/** What of a package.json decides what is installed. */
const INSTALLING =
  /^(name|private|bin|\w*[dD]ependencies(Meta)?|overrides|resolutions|workspaces|pnpm|allowScripts|catalogs?|installConfig)$/;

/** Such a script sets up a developer's checkout. */
const HOOKS = /\b(husky|lefthook|simple-git-hooks|git config|only-allow|opencollective)\b/;

/** A dependency on one of the project's own folders. */
const FOLDER = /^(?:file:|link:|portal:|(?=\.\.?\/))(.*)/;

/** npm's own limit. */
const MAX_NAME = 214;

/** What build.sh is to do. */
export interface Plan {
  /** The packages that are installed, by their folder from the project's, and the scripts that each runs first. */
  packages: { folder: string; scripts: string[]; published?: Table; apart?: true }[];
  /** By name, each with its file from the project's folder. */
  commands: Record<string, string>;
}

export interface NodeReading extends Reading {
  /** Absent without a lock file. */
  items?: Locked[];
  manager: Manager;
  /** The client's archive, unless that is npm. */
  tool?: Item;
  /** Present where `files` has a lock file that is not the project's own text. As a NodeLock's. */
  specs?: Texts;
  /** Those of Yarn 2 and later. */
  settings?: Table;
  /** Each package of the project, from its folder. */
  folders: string[];
  /** The Node that the package is to hold. */
  runtime?: RuntimeWish;
  hasDependencies: boolean;
  usesGit: boolean;
  /** It runs patch-package after each install. */
  isPatched: boolean;
  plan: Plan;
  name: string;
}

interface Package {
  folder: string;
  manifest: Table;
  /** The fields that it gets once it is built. */
  published?: Table;
  /** It is a dependency's folder, and no member of the workspace. */
  apart?: true;
}

const manifestOf = (folder: string): string => `${folder}package.json`;
const specsOf = (manifest: Table): unknown[] => kindsOf(manifest).flatMap(Object.values);

function commandsOf(tree: Tree, { folder, manifest }: Package): [string, string][] {
  const place = textOf(at(manifest, 'directories', 'bin'));
  const inPlace =
    place && !manifest.bin
      ? tree.paths.filter((path) => path.startsWith(folderInProject(tree, manifestOf(folder), place)))
      : [];
  const listed = typeof manifest.bin === 'string' ? { [asText(manifest.name)]: manifest.bin } : tableOf(manifest.bin);
  return [
    ...inPlace.map((path): [string, string] => [posix.basename(path), path]),
    ...Object.entries(listed).map(([name, path]): [string, string] => [
      posix.basename(name),
      inProject(tree, manifestOf(folder), asText(path)),
    ]),
  ].filter(([name]) => /^\w[\w.+-]*$/.test(name));
}

/** What npm would run on installing it, then its build script, or else what makes its missing files for publishing. */
function scriptsOf(tree: Tree, one: Package): string[] {
  const scripts = tableOf(one.manifest.scripts);
  const has = (name: string): boolean => typeof scripts[name] === 'string';
  const isUsable = (name: string): boolean =>
    has(name) && !HOOKS.test(asText(scripts[name])) && !/^(npx )?patch-package$/.test(asText(scripts[name]));
  const files = [
    ...commandsOf(tree, one).map(([, path]) => path),
    ...textsOf([one.manifest.main, one.manifest.files].flat()).map((path) => posix.join(one.folder, path)),
  ];
  const lacks = files.some((path) => !/[*!{]/.test(path) && !tree.paths.some((other) => other.startsWith(path)));
  const builders = [
    ...['build'].filter(has),
    ...(lacks ? ['compile', 'prepack', 'prepare', 'prepublishOnly', 'prepublish'].filter(isUsable) : []),
  ];
  const compiles = !has('install') && tree.has(`${one.folder}binding.gyp`);
  return [...(compiles ? ['node-gyp'] : []), ...['install', 'postinstall'].filter(isUsable), ...builders.slice(0, 1)];
}

/** The folders of the members, where `top` has a workspace. */
function membersIn(tree: Tree, top: string): string[] {
  const root = tree.has(manifestOf(top)) ? jsonIn(tree, manifestOf(top)) : {};
  const workspace = tree.has(`${top}pnpm-workspace.yaml`) ? yamlIn(tree, `${top}pnpm-workspace.yaml`) : {};
  for (const [name, settings] of Object.entries({ 'pnpm-workspace.yaml': workspace, 'package.json': root.pnpm }))
    if (Object.keys(tableOf(at(settings, 'configDependencies'))).length > 0)
      throw badInput(
        tree.shown(top + name),
        undefined,
        'its configDependencies are code that pnpm would run while it fetches',
        'Write their settings into the project, or build with a script of your own and --network.',
      );
  const patterns = textsOf(workspace.packages ?? at(root, 'workspaces', 'packages') ?? root.workspaces);
  return membersOf(tree, manifestOf(top), patterns, 'package.json');
}

/** The workspace that `top` is a member of. On its own, a member would get a public package in place of another member. */
function workspaceAbove(tree: Tree, top: string, packages: Package[]): string | undefined {
  const above = foldersTo(top)
    .slice(0, -1)
    .findLast((folder) => membersIn(tree, folder).includes(top));
  if (above === undefined) return undefined;
  const others = membersIn(tree, above).filter((folder) => !packages.some((one) => one.folder === folder));
  const needed = packages.flatMap(({ manifest }) => kindsOf(manifest).flatMap(Object.keys));
  const sibling = others
    .map((folder) => asText(jsonIn(tree, manifestOf(folder)).name))
    .find((name) => needed.includes(name));
  const [lockFile] = needed.length > 0 ? lockFilesIn(tree, above) : [];
  // A lock file of its own says where each package is from.
  if (!(sibling ?? lockFile) || lockFilesIn(tree, top).length > 0) return above;
  const cause = sibling ? `it needs ${sibling}, another member of` : `its versions are in the ${lockFile} of`;
  throw badInput(
    tree.shown(manifestOf(top)),
    undefined,
    `${cause} the workspace in ${tree.shown(above)}`,
    'Build the whole workspace, which packages the members that have commands.',
  );
}

function packagesIn(tree: Tree, top: string): Package[] {
  const members = [top, ...membersIn(tree, top)];
  const folders = new Set(members);
  const packages: Package[] = [];
  for (const folder of folders) {
    const manifest = jsonIn(tree, manifestOf(folder));
    packages.push({ folder, manifest, apart: !members.includes(folder) || undefined });
    for (const named of textsOf(specsOf(manifest)).flatMap((spec) => FOLDER.exec(spec)?.[1] ?? [])) {
      const other = folderInProject(tree, manifestOf(folder), named);
      if (!other.startsWith(top) || !tree.has(manifestOf(other)))
        throw badInput(
          tree.shown(manifestOf(folder)),
          undefined,
          `it names ${named}, which is no package's folder below ${tree.shown(top)}`,
          'Unpack or move the package there, or depend on a published version.',
        );
      folders.add(other);
    }
  }
  return packages;
}

/** pnpm and Yarn publish a package with these fields of its publishConfig. Its own then name the source. */
function asPublished(one: Package): Package {
  const published = pick(tableOf(one.manifest.publishConfig), (key) =>
    /^(bin|main|module|exports|imports|type)$/.test(key),
  );
  return Object.keys(published).length > 0 ? { ...one, manifest: { ...one.manifest, ...published }, published } : one;
}

/** The members that have the commands and those that they need, each after what it needs. */
function planOf(tree: Tree, packages: Package[]): Plan {
  const [root] = packages as [Package];
  const commanding =
    commandsOf(tree, root).length > 0
      ? [root]
      : packages.filter(
          (one) => !CHORES.test(one.folder.slice(root.folder.length)) && commandsOf(tree, one).length > 0,
        );
  const [seen, ordered] = [new Set<Package>(), [] as Package[]];
  function add(one: Package): void {
    if (seen.has(one)) return;
    seen.add(one);
    const needs = Object.entries({
      ...tableOf(one.manifest.dependencies),
      ...tableOf(one.manifest.optionalDependencies),
    });
    const isNeeded = (other: Package): boolean =>
      needs.some(
        ([name, spec]) =>
          name === other.manifest.name ||
          `${posix.join(one.folder, asText(spec).replace(FOLDER, '$1'))}/`.replace(/\/\/$/, '/') === other.folder,
      );
    packages.filter(isNeeded).forEach(add);
    ordered.push(one);
  }
  [...commanding, root].forEach(add);
  // A workspace's own build script builds its members.
  const isWhole =
    packages.length > 1 &&
    /workspaces?\b|\s-(ws?|r|F)\b|--(recursive|filter|build)|\b(turbo|lerna|nx)\b|tsc -b/.test(
      asText(at(root.manifest, 'scripts', 'build')),
    );
  return {
    packages: ordered.map((one) => ({
      folder: one.folder.slice(root.folder.length),
      scripts: isWhole && one !== root ? [] : scriptsOf(tree, one),
      ...(one.apart && { apart: true }),
      ...(one.published && { published: one.published }),
    })),
    commands: Object.fromEntries(
      commanding.flatMap((one) => commandsOf(tree, one)).map(([name, path]) => [name, path.slice(root.folder.length)]),
    ),
  };
}

/** The other files that an install reads. */
function settingsOf(tree: Tree, top: string, workspace?: string): Texts {
  const paths = tree.paths.filter(
    (path) =>
      path.startsWith(top) &&
      /^(\.npmrc|pnpm-workspace\.yaml|\.pnpmfile\.cjs|(\.yarn\/|\.)?patches\/.*\.patch)$/.test(path.slice(top.length)),
  );
  // A token there is the user's, and reaches the fetch step with their other settings.
  const files = Object.fromEntries(
    paths
      .filter((path) => tree.has(path))
      .map((path) => [
        path,
        path.endsWith('.npmrc') ? tree.text(path).replace(/^[ \t]*(\/\/|_auth|_password).*/gm, '') : tree.text(path),
      ]),
  );
  const npmrc = tree.has(`${workspace}.npmrc`) ? tree.text(`${workspace}.npmrc`) : '';
  const inherited = workspace === undefined ? {} : { ...registriesIn(tree, workspace), ...npmRegistries(npmrc) };
  const more = stringify({ ...inherited, ...registriesIn(tree, top) });
  return more ? { ...files, [`${top}.npmrc`]: more + (files[`${top}.npmrc`] ?? '') } : files;
}

/** Yarn's settings that bear on what is installed. Its plugins are code of the project's, which only the build has. */
const BERRY_SETTINGS =
  /^(catalogs?|defaultProtocol|enableScripts|enableTransparentWorkspaces|nmHoistingLimits|nmSelfReferences|packageExtensions|plugins)$/;

/** In place of .yarnrc.yml, which may name other registries, another Yarn, and variables that are not set. */
function berrySettings(tree: Tree, top: string, lock: NodeLock): Table {
  const own = tree.has(`${top}.yarnrc.yml`) ? yamlIn(tree, `${top}.yarnrc.yml`) : {};
  return {
    ...lock.settings,
    ...pick(own, (key) => BERRY_SETTINGS.test(key)),
    nodeLinker: 'node-modules',
    npmRegistryServer: LOCAL,
    unsafeHttpWhitelist: ['127.0.0.1'],
    httpTimeout: 3_600_000,
    enableGlobalCache: true,
    enableImmutableInstalls: false,
    enableTelemetry: false,
  };
}

export function read(tree: Tree, { top, own, bundle }: Use, architecture: string): NodeReading {
  const packages = packagesIn(tree, top);
  const [{ manifest: root }] = packages as [Package];
  const manifests = packages.map(({ manifest }) => manifest);
  const workspace = workspaceAbove(tree, top, packages);
  const { lock, notices, ...chosen } = managed(tree, top, architecture, manifests);
  const { lockFile, manager } = chosen;
  const range = validRange(asText(at(root, 'engines', 'node')).slice(0, 1000));
  const least = boundOf(range && minVersion(range)?.version.replace(/(\.0)+$/, ''), tree.shown(manifestOf(top)));
  const plan = own
    ? planOf(tree, manager === 'npm' || manager === 'bun' ? packages : packages.map(asPublished))
    : { packages: [], commands: {} };
  const installing = ({ folder, manifest }: Package): [string, string] => [
    manifestOf(folder),
    JSON.stringify(pick(manifest, (key) => INSTALLING.test(key) || (key === 'version' && packages.length > 1))),
  ];
  const runtime = bundle ? wishedRuntime(tree, top, range, architecture) : undefined;
  return {
    ...chosen,
    files: {
      ...Object.fromEntries(packages.map(installing)),
      ...settingsOf(tree, top, workspace),
      ...(lock ? { [lockFile]: lock.text ?? tree.text(lockFile) } : {}),
    },
    least: runtime || least?.version === '0' ? undefined : least,
    // Only without a lock file does the client run on the release's Node.
    leastToBuild: runtime && lock ? undefined : chosen.leastToBuild,
    notices: [
      ...notices,
      ...(own && Object.keys(plan.commands).length === 0
        ? ['package.json has no bin, so the package has no command']
        : []),
    ],
    items: lock?.items,
    specs: lock?.text ? (lock.specs ?? {}) : undefined,
    settings: manager === 'berry' ? berrySettings(tree, top, lock!) : undefined,
    folders: packages.map(({ folder }) => folder.slice(top.length)),
    hasDependencies: packages.length > 1 || specsOf(root).length > 0,
    usesGit: manifests.flatMap(specsOf).some(isFromGit),
    isPatched: /\bpatch-package\b/.test(asText(at(root, 'scripts', 'postinstall'))),
    plan,
    runtime,
    name: /\w[\w.-]*$/.exec(asText(root.name).slice(-MAX_NAME))?.[0] ?? 'application',
  };
}
