/** Looks inside two builds of one package, to name the files in which they differ. */
import fs from 'node:fs';
import { join } from 'node:path';
import { INPUTS } from '../../layers/sandbox/job.ts';
import { compareEntries, type Difference } from '../../layers/tree/manifest.ts';
import { measureTree } from '../../layers/tar/pack.ts';
import { runJob } from '../../layers/sandbox/run-job.ts';
import { withWork } from '../../layers/work/work.ts';
import { lstat } from '../../store/files.ts';
import type { Layer } from '../../store/store.ts';
import type { Target } from '../engine/target.ts';

const PACKAGE = /^output\/[^/]+\.(u?d?deb|rpm|pkg\.tar(\.\w+)?)$/;

/** A package is the project's work, so the target's own tools unpack it, in a container. */
const UNPACK = `
for side in 0 1; do
  package=${INPUTS}/$side/$1
  cd /unpacked/$side
  case $1 in
    *deb) dpkg-deb --raw-extract "$package" files ;;
    *.rpm) mkdir files && rpm2archive - < "$package" | tar -xzpC files ;;
    *) mkdir files && bsdtar -xpf "$package" -C files ;;
  esac
  # A folder that the archive does not list has the time of this run.
  find . -type d -exec touch -d @0 {} +
done`;

async function differencesInside(target: Target, stack: Layer[], trees: string[], path: string): Promise<Difference[]> {
  return withWork(target.store, target.hooks('two packages'), async (work) => {
    const sides = ['0', '1'].map((side) => join(work.folder, side));
    for (const side of sides) fs.mkdirSync(side);
    const binds = trees.flatMap((host, side) => [
      { host, guest: `${INPUTS}/${side}` },
      { host: sides[side]!, guest: `/unpacked/${side}`, writable: true },
    ]);
    const { status } = await runJob(work, { script: UNPACK, args: [path] }, { stack, cpu: target.cpu, binds });
    const roots = sides.map((side) => join(side, 'files'));
    if (status !== 0 || !roots.every((root) => lstat(root)?.isDirectory())) return [];
    const [first, second] = await Promise.all(roots.map((root) => measureTree(root, work.signal)));
    return compareEntries(first!.entries, second!.entries).map((inner) => ({
      ...inner,
      path: `${path}!/${inner.path}`,
    }));
  });
}

/** Adds, after each package that differs, its files that do, as `PACKAGE!/FILE`. */
export async function withPackagesOpened(
  target: Target,
  stack: Layer[],
  trees: string[],
  differences: Difference[],
): Promise<Difference[]> {
  const all: Difference[] = [];
  for (const difference of differences) {
    all.push(difference);
    if (PACKAGE.test(difference.path) && difference.how.includes('content'))
      all.push(...(await differencesInside(target, stack, trees, difference.path)));
  }
  return all;
}
