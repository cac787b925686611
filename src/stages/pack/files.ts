/** The `files` step: its layer has what the project lists, below `project` and `build`, and nothing else. */
import fs from 'node:fs';
import { join, posix } from 'node:path';
import { splitPath, toBytes, type Bytes } from '../../../layers/tree/entry.ts';
import { readManifest } from '../../../layers/tree/manifest.ts';
import { scanTree } from '../../../layers/tree/scan.ts';
import { keyOf } from '../../../layers/work/recipe.ts';
import type { Made } from '../../../layers/work/seal.ts';
import type { Work } from '../../../layers/work/work.ts';
import { MplayerError } from '../../../store/error.ts';
import { lstat } from '../../../store/files.ts';
import type { Layer, Store } from '../../../store/store.ts';
import type { Task } from '../../engine/task.ts';
import { matchesIn, placesOf } from '../../package/patterns.ts';
import { System, Tree, foldersTo, isWithin, nodesOf, type Node } from '../../package/tree.ts';
import { IGNORE_FILE } from '../../project/left-out.ts';
import { productsRecipe } from '../compile/keeping.ts';
import { copyEntry, hasProducts } from '../compile/products.ts';
import type { Run } from '../run.ts';

export const nodesIn = (store: Store, layer: Layer): Node[] =>
  nodesOf(layer.path, readManifest(store, layer) ?? [...scanTree(layer.path)]);

/** The matches, with all that they hold and that their links lead to. */
function pathsFor(tree: Tree, patterns: string[]): Set<Bytes> {
  const paths = new Set<Bytes>();
  function take(path: Bytes): void {
    for (const way of foldersTo(path)) if (tree.at(way)?.target) take(way);
    const node = tree.occupant(path);
    for (const { path: inner, target } of node?.type === 'directory' ? tree.within(node.path) : node ? [node] : []) {
      if (paths.has(inner)) continue;
      paths.add(inner);
      const named =
        target && !target.startsWith('/') && posix.join(splitPath(inner)[0], target, '.').replace(/\/$/, '');
      if (named && !isWithin(inner, named)) take(named);
    }
  }
  for (const pattern of patterns) {
    const [top, found = []] =
      placesOf(pattern)
        .map(([one, text]) => [one, matchesIn(tree, one, text)] as const)
        .find(([, some]) => some.length > 0) ?? [];
    if (top) [posix.join(top, toBytes(pattern), '.'), ...found.map(({ path }) => path)].forEach(take);
  }
  return paths;
}

/** `build` is run again when its products are not at hand. What is `optional` may be among the ignored files. */
export async function pickFiles(
  { steps, project }: Run,
  work: Work,
  build: Task,
  source: Layer,
  patterns: string[],
  optional: string[],
): Promise<Made> {
  const key = keyOf(productsRecipe(build));
  if (!hasProducts(steps.find(key), patterns)) {
    steps.notice('building again, because what is listed may be among files that the last build did not keep');
    await steps.trial(build);
  }
  const products = steps.find(key)!;
  const made = new Map(nodesIn(steps.store, products).map((node) => [node.path, node]));
  const isHidden = ({ path }: Node): boolean =>
    made.has(path) || foldersTo(path).some((way) => (made.get(way)?.type ?? 'directory') !== 'directory');
  const tree = new Tree(new System([]), [
    ...nodesIn(steps.store, source).filter((node) => !isHidden(node)),
    ...made.values(),
  ]);
  for (const pattern of patterns.filter((one) => !optional.includes(one))) {
    const start = pattern.replace(/(^|\/)[^/]*[*?[{].*/, '');
    if (
      start &&
      lstat(project.path(start)) &&
      !tree.resolve(toBytes(`project/${start}`)) &&
      !tree.at(toBytes(posix.join('project', start)))
    )
      throw new MplayerError(
        'not-listed',
        `${pattern} is listed for the package, but ${start} is ignored, and so is no part of the source`,
        { hint: `To package it, write !/${start} in ${IGNORE_FILE}.` },
      );
  }
  const folder = join(work.folder, 'files');
  fs.mkdirSync(folder);
  for (const path of [...pathsFor(tree, patterns)].sort())
    copyEntry((made.has(path) ? products : source).path, folder, path);
  return { tree: folder, epoch: source.epoch };
}
