/** Reads a Cargo project's manifests, and makes a project of them that has no code. */
import { stringify } from 'smol-toml';
import type { Texts, Tree } from '../../../contracts/language.ts';
import { badInput } from '../../../text/read.ts';
import {
  at,
  folderInProject,
  inProject,
  isTable,
  pick,
  tableOf,
  tablesOf,
  textOf,
  textsOf,
  type Table,
} from '../../../project/manifests.ts';
import { membersOf } from '../workspaces.ts';
import { tomlIn } from '../../../project/toml.ts';

/** It serves as a library, a program and a build script. */
const STUB = '#![allow(warnings)]\nfn main() {}\n';

/** No dependency is compiled otherwise for these. */
const DESCRIPTIVE =
  /^(description|readme|license(-file)?|homepage|repository|documentation|keywords|categories|authors|metadata|lints|badges|default-run)$/;

export interface Package {
  /** Empty, or with a slash at its end. */
  folder: string;
  manifest: Table;
}

export const manifestOf = (folder: string): string => `${folder}Cargo.toml`;

/** Each by its package's name. */
export function dependenciesOf(manifest: Table): [string, Table][] {
  const holders = [manifest, tableOf(manifest.workspace), ...Object.values(tableOf(manifest.target)).map(tableOf)];
  const tables = holders.flatMap((holder) =>
    Object.values(pick(holder, (key) => /^((dev|build)[-_])?dependencies$/.test(key))),
  );
  return [...tables, ...Object.values(tableOf(manifest.patch)), manifest.replace]
    .flatMap((table) => Object.entries(tableOf(table)))
    .map(([name, value]) => [textOf(at(value, 'package')) ?? name, isTable(value) ? value : { version: value }]);
}

/** The folder of the workspace that the package in `top` belongs to, else `top`. */
export function workspaceOf(tree: Tree, top: string): string {
  for (let folder = top; ; folder = folder.replace(/[^/]+\/$/, '')) {
    const manifest = tree.has(manifestOf(folder)) ? tomlIn(tree, manifestOf(folder)) : {};
    const excluded = textsOf(at(manifest, 'workspace', 'exclude')).some((one) =>
      top.startsWith(folderInProject(tree, manifestOf(folder), one)),
    );
    if (manifest.workspace && (folder === top || !excluded)) return folder;
    if (folder === '') return top;
  }
}

export function membersIn(tree: Tree, { folder, manifest }: Package, key: string): string[] {
  const excluded = textsOf(at(manifest, 'workspace', 'exclude')).map((one) => `!${one}`);
  return membersOf(tree, manifestOf(folder), [...textsOf(at(manifest, 'workspace', key)), ...excluded], 'Cargo.toml');
}

/** The workspace's own manifest first, then its members', and all that they name by a path. */
export function packagesIn(tree: Tree, root: string): Package[] {
  const packages: Package[] = [];
  const folders = new Set([root]);
  for (const folder of folders) {
    const one = { folder, manifest: tomlIn(tree, manifestOf(folder)) };
    packages.push(one);
    for (const member of folder === root ? membersIn(tree, one, 'members') : []) folders.add(member);
    // A package outside this workspace may inherit from its own.
    folders.add(workspaceOf(tree, folder));
    for (const [, { path }] of dependenciesOf(one.manifest)) {
      const other = typeof path === 'string' ? folderInProject(tree, manifestOf(folder), path) : undefined;
      if (other !== undefined && tree.has(manifestOf(other))) folders.add(other);
      else if (other !== undefined && folder === root)
        throw badInput(
          tree.shown(manifestOf(folder)),
          undefined,
          `it names ${path}, which has no Cargo.toml`,
          'If that is a submodule, `git submodule update --init --recursive` fills it.',
        );
    }
  }
  return packages;
}

/** The files that cargo takes for programs unasked. */
export function foundPrograms(tree: Tree, folder: string): string[] {
  return tree.paths.filter(
    (path) =>
      path.startsWith(folder) && /^src\/(main\.rs|bin\/[^/]+(\.rs|\/main\.rs))$/.test(path.slice(folder.length)),
  );
}

function targetsOf(tree: Tree, { folder, manifest }: Package): string[] {
  const usual = { bin: 'src/bin', test: 'tests', bench: 'benches', example: 'examples' };
  const named = Object.entries(usual).flatMap(([kind, place]) =>
    tablesOf(manifest[kind]).flatMap(
      ({ path, name }) =>
        textOf(path) ??
        [`${place}/${textOf(name)}.rs`, `${place}/${textOf(name)}/main.rs`].filter((one) => tree.has(folder + one)),
    ),
  );
  const paths = [...named, ...textsOf([at(manifest, 'lib', 'path'), at(manifest, 'package', 'build')])];
  return [
    ...paths.map((path) => inProject(tree, manifestOf(folder), path)).filter((path) => path.endsWith('.rs')),
    ...['src/lib.rs', 'build.rs'].map((path) => folder + path).filter((path) => tree.has(path)),
    ...foundPrograms(tree, folder),
  ];
}

function withoutDescriptions(table: Table): Table {
  const kept = pick(table, (key) => !DESCRIPTIVE.test(key));
  for (const key of ['package', 'workspace']) if (isTable(kept[key])) kept[key] = withoutDescriptions(kept[key]);
  return kept;
}

export function skeletonOf(tree: Tree, packages: Package[]): Texts {
  const stubs = packages.flatMap((one) => (one.manifest.package ? targetsOf(tree, one) : []));
  return Object.fromEntries([
    ...stubs.map((path) => [path, STUB]),
    ...packages.map(({ folder, manifest }) => [manifestOf(folder), stringify(withoutDescriptions(manifest))]),
  ]);
}
