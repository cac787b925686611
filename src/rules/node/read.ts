/** What a Node project's files say: its commands, how it is built, its packages, and the Node that it needs. */
import { posix } from 'node:path';
import { stringify } from 'ini';
import { minVersion, validRange } from 'semver';
import type { Item, Reading, Texts, Tree, Use } from '../../contracts/language.ts';
import { badInput } from '../../text/read.ts';
import { someOf } from '../../text/words.ts';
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
import { itemOf, readNpmLock, readPnpmLock, type Locked } from './locks.ts';
import { yamlIn } from '../../project/yaml.ts';
import { npmRegistries, registriesIn } from './registries.ts';

/** No distribution has pnpm, so it is one more download: the last release of each line that is written for Node. */
const PNPM: Record<number, [version: string, integrity: string]> = {
  7: ['7.33.7', 'sha512-ev4kEGQrOcaY30baTOXHIxpczjYGmNafjPj0IlfUCz5D8jEFOwe43oSf1P+/SnH/V7g1E3d3o1I4jz09p0cgDg=='],
  8: ['8.15.9', 'sha512-SZQ0ydj90aJ5Tr9FUrOyXApjOrzuW7Fee13pDzL0e1E6ypjNXP0AHDHw20VLw4BO3M1XhQHkyik6aBYWa72fgQ=='],
  9: ['9.15.9', 'sha512-aARhQYk8ZvrQHAeSMRKOmvuJ74fiaR1p5NQO7iKJiClf1GghgbrlW1hBjDolO95lpQXsfF+UA+zlzDzTfc8lMQ=='],
  10: ['10.34.10', 'sha512-0/VP2B0ZRYbSINWus5ieYnqjzQrYomFiuuKkpuCkF41emQVtjTP2MDSwYz2pQsf1n4Q7q6Nxapg3qCbJqqAeSg=='],
};

/** What of a package.json decides what is installed. */
const INSTALLING = /^(name|bin|\w*[dD]ependencies(Meta)?|overrides|resolutions|workspaces|pnpm|allowScripts)$/;

/** Such a script sets up a developer's checkout. */
const HOOKS = /\b(husky|lefthook|simple-git-hooks|git config|only-allow|opencollective)\b/;

const LOCK_FILES = ['npm-shrinkwrap.json', 'package-lock.json', 'pnpm-lock.yaml'];

/** npm's own limit. */
const MAX_NAME = 214;

/** What build.sh is to do. */
export interface Plan {
  /** The packages that are installed, by their folder from the project's, and the scripts that each runs first. */
  packages: { folder: string; scripts: string[] }[];
  /** By name, each with its file from the project's folder. */
  commands: Record<string, string>;
}

export interface NodeReading extends Reading {
  /** Absent without a lock file. */
  items?: Locked[];
  pnpm?: Item;
  hasDependencies: boolean;
  /** It runs patch-package after each install. */
  isPatched: boolean;
  plan: Plan;
  name: string;
}

interface Package {
  folder: string;
  manifest: Table;
}

const manifestOf = (folder: string): string => `${folder}package.json`;
const kindsOf = (manifest: Table): Table[] =>
  Object.values(pick(manifest, (key) => /^(d|devD|optionalD)ependencies$/.test(key))).map(tableOf);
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
  // A lock file of its own says where each package is from.
  if (!sibling || LOCK_FILES.some((name) => tree.has(top + name))) return above;
  throw badInput(
    tree.shown(manifestOf(top)),
    undefined,
    `it needs ${sibling}, another member of the workspace in ${tree.shown(above)}`,
    'Build the whole workspace, which packages the members that have commands.',
  );
}

function packagesIn(tree: Tree, top: string): Package[] {
  const folders = new Set([top, ...membersIn(tree, top)]);
  const packages: Package[] = [];
  for (const folder of folders) {
    const manifest = jsonIn(tree, manifestOf(folder));
    packages.push({ folder, manifest });
    for (const named of textsOf(specsOf(manifest)).flatMap((spec) => /^(?:file|link):(.*)/.exec(spec)?.[1] ?? [])) {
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
          `${posix.join(one.folder, asText(spec).replace(/^(file|link):/, ''))}/`.replace(/\/\/$/, '/') ===
            other.folder,
      );
    packages.filter(isNeeded).forEach(add);
    ordered.push(one);
  }
  [...commanding, root].forEach(add);
  // A workspace's own build script builds its members.
  const isWhole =
    packages.length > 1 &&
    /workspaces?\b|\s-(ws?|r)\b|--(recursive|filter|build)|\b(turbo|lerna|nx)\b|tsc -b/.test(
      asText(at(root.manifest, 'scripts', 'build')),
    );
  return {
    packages: ordered.map((one) => ({
      folder: one.folder.slice(root.folder.length),
      scripts: isWhole && one !== root ? [] : scriptsOf(tree, one),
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
      /^(\.npmrc|pnpm-workspace\.yaml|\.pnpmfile\.cjs|\.?patches\/.*\.patch)$/.test(path.slice(top.length)),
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

export function read(tree: Tree, { top, own }: Use, architecture: string): NodeReading {
  const packages = packagesIn(tree, top);
  const [{ manifest: root }] = packages as [Package];
  const [, manager, major] = /^(\w+)@(\d+)/.exec(textOf(root.packageManager) ?? '') ?? [];
  const present = (manager === 'pnpm' ? ['pnpm-lock.yaml', ...LOCK_FILES] : LOCK_FILES).find((name) =>
    tree.has(top + name),
  );
  const isPnpm = present ? present === 'pnpm-lock.yaml' : manager === 'pnpm' || tree.has(`${top}pnpm-workspace.yaml`);
  const lockFile = top + (present ?? (isPnpm ? 'pnpm-lock.yaml' : 'package-lock.json'));
  const lock = present ? (isPnpm ? readPnpmLock : readNpmLock)(tree, lockFile, architecture) : undefined;
  const { items, format = 9, mended } = lock ?? {};
  const line = format < 6 ? 7 : format < 7 ? 8 : manager === 'pnpm' && major === '9' ? 9 : 10;
  const range = validRange(asText(at(root, 'engines', 'node')).slice(0, 1000));
  const least = boundOf(range && minVersion(range)?.version.replace(/(\.0)+$/, ''), tree.shown(manifestOf(top)));
  const plan = own ? planOf(tree, packages) : { packages: [], commands: {} };
  const foreign = !present && ['yarn.lock', 'bun.lock', 'bun.lockb'].find((name) => tree.has(top + name));
  const installing = ({ folder, manifest }: Package): [string, string] => [
    manifestOf(folder),
    JSON.stringify(pick(manifest, (key) => INSTALLING.test(key) || (key === 'version' && packages.length > 1))),
  ];
  return {
    files: {
      ...Object.fromEntries(packages.map(installing)),
      ...settingsOf(tree, top, workspaceAbove(tree, top, packages)),
      ...(present ? { [lockFile]: mended?.text ?? tree.text(lockFile) } : {}),
    },
    lockFile,
    least: least?.version === '0' ? undefined : least,
    notices: [
      ...(mended
        ? [
            `${lockFile} marks ${someOf(mended.places)} as for development alone, and the application gets them because it needs them`,
          ]
        : []),
      ...(foreign ? [`mplayer does not read ${foreign}, so npm chooses the versions`] : []),
      ...(isPnpm && manager === 'pnpm' && Number(major) !== line
        ? [`package.json names pnpm ${major}, and the build has pnpm ${PNPM[line]![0]}`]
        : []),
      ...(Object.keys(plan.commands).length === 0 ? ['package.json has no bin, so the package has no command'] : []),
    ],
    items,
    pnpm: isPnpm ? itemOf('pnpm', ...PNPM[line]!) : undefined,
    hasDependencies: packages.length > 1 || specsOf(root).length > 0,
    isPatched: /\bpatch-package\b/.test(asText(at(root, 'scripts', 'postinstall'))),
    plan,
    name: /\w[\w.-]*$/.exec(asText(root.name).slice(-MAX_NAME))?.[0] ?? 'application',
  };
}
