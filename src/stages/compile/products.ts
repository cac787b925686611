/** Gathers what a build has made or changed in its work folders, and copies files for the steps that follow. */
import fs from 'node:fs';
import { join } from 'node:path';
import { pathIn, splitPath, type Bytes } from '../../../layers/tree/entry.ts';
import { namesIn } from '../../../layers/tree/scan.ts';
import type { Work } from '../../../layers/work/work.ts';
import { lstat } from '../../../store/files.ts';
import { removeTree } from '../../../store/remove.ts';
import type { Layer } from '../../../store/store.ts';
import { readXattrs, setXattr } from '../../../store/syscalls.ts';
import { CAPABILITY_XATTR } from '../../package/accounts.ts';
import { placesOf, reachOf } from '../../package/patterns.ts';
import { foldersTo } from '../../package/tree.ts';
import { WORK_FOLDERS } from '../action.ts';
import { PRODUCTS } from './keeping.ts';

/** The file of that layer with the paths that it lacks. A build is run again for a pattern that may match one. */
const OMITTED = 'omitted.json';

/** What hardly any package holds. */
const INTERMEDIATE =
  /\.(l?o|d|gch|pyc|log|p)$|^(node_modules|target|CMakeFiles|__pycache__|autom4te\.cache|meson-\w+|(lib|temp|bdist)\.linux.*|\.(deps|libs|git|ninja_\w+|wh\..*))$/;

/** For what no pattern asks for yet. */
const [MAX_BYTES, MAX_FILES] = [32 << 20, 500];

const DIRECTORY = 0o755;

function reachOfAll(patterns: string[]): (path: Bytes) => boolean {
  const tests = patterns.flatMap(placesOf).map(([top, pattern]) => reachOf(`${top}/${pattern}`));
  return (path) => tests.some((test) => test(path));
}

/** Copies a file, a link or an empty folder to the same path below `to`, with the folders that lead to it. */
export function copyEntry(from: string, to: string, path: Bytes): void {
  const [source, copy] = [pathIn(from, path), pathIn(to, path)];
  const stats = fs.lstatSync(source);
  for (const folder of [...foldersTo(path), ...(stats.isDirectory() ? [path] : [])]) {
    if (lstat(pathIn(to, folder))) continue;
    fs.mkdirSync(pathIn(to, folder));
    fs.chmodSync(pathIn(to, folder), lstat(pathIn(from, folder))!.mode & DIRECTORY);
  }
  if (stats.isSymbolicLink()) fs.symlinkSync(fs.readlinkSync(source, 'buffer'), copy);
  if (!stats.isFile()) return;
  fs.copyFileSync(source, copy, fs.constants.COPYFILE_FICLONE);
  fs.chownSync(copy, stats.uid, stats.gid);
  fs.chmodSync(copy, stats.mode);
  const capabilities = readXattrs(source)[CAPABILITY_XATTR];
  if (capabilities) setXattr(copy, CAPABILITY_XATTR, capabilities);
}

/** `started` is when the copy of the source was ready. */
export async function gatherProducts(
  work: Work,
  upper: string,
  source: Layer,
  patterns: string[],
  started: number,
): Promise<void> {
  const [isWanted, to] = [reachOfAll(patterns), join(work.folder, PRODUCTS)];
  const [found, omitted]: [{ path: Bytes; size: number }[], Bytes[]] = [[], []];
  function visit(path: Bytes, wasFolder: boolean): void {
    const [stats, before] = [lstat(pathIn(upper, path)), wasFolder ? lstat(pathIn(source.path, path)) : undefined];
    const isFolder = stats?.isDirectory();
    if (
      !stats ||
      (!isFolder && before?.mtimeMs === stats.mtimeMs && before.size === stats.size && stats.ctimeMs <= started + 1)
    )
      return;
    if (!before && INTERMEDIATE.test(splitPath(path)[1]) && !isWanted(path)) return void omitted.push(path);
    if (!isFolder || !before) found.push({ path, size: isFolder ? 0 : stats.size });
    for (const name of isFolder ? namesIn(upper, path) : []) visit(`${path}/${name}`, before?.isDirectory() ?? false);
  }
  for (const folder of WORK_FOLDERS) visit(folder, true);

  await removeTree(to);
  fs.mkdirSync(to);
  let [bytes, count] = [0, 0];
  for (const { path, size } of found.sort((a, b) => a.size - b.size)) {
    if (isWanted(path) || ((bytes += size) <= MAX_BYTES && ++count <= MAX_FILES)) copyEntry(upper, to, path);
    else omitted.push(path);
  }
  fs.writeFileSync(join(to, OMITTED), JSON.stringify(omitted));
}

/** Whether the layer has all the products that the patterns match. */
export function hasProducts(layer: Layer | undefined, patterns: string[]): layer is Layer {
  return (
    !!layer && !(JSON.parse(fs.readFileSync(join(layer.path, OMITTED), 'utf8')) as Bytes[]).some(reachOfAll(patterns))
  );
}
