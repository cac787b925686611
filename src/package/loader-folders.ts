/** Where the installed system's loader looks for any program's libraries. */
import fs from 'node:fs';
import type { Bytes } from '../../layers/tree/entry.ts';
import { findInStack } from '../../layers/tree/stack.ts';
import type { InstalledTree } from './tree.ts';

const CONFIGURATION = 'etc/ld.so.conf.d';

/** The package's own files that add folders. */
export function ownLoaderFiles({ entries }: InstalledTree): Bytes[] {
  return entries
    .map(({ path }) => path)
    .filter((path) => path.startsWith(`${CONFIGURATION}/`) && path.endsWith('.conf'));
}

/** Without symlinks, and without a leading slash. */
export function loaderFolders(tree: InstalledTree, builtIn: string[]): Bytes[] {
  const ofRoot = tree.root.flatMap((layer) => {
    const found = findInStack([layer], CONFIGURATION);
    return found?.stats.isDirectory()
      ? fs.readdirSync(found.file, 'latin1').map((name) => `${CONFIGURATION}/${name}`)
      : [];
  });
  const listed = [...ofRoot, ...ownLoaderFiles(tree), 'etc/ld.so.conf']
    .filter((path) => path.endsWith('.conf'))
    // In a cross build, those of the root's own architecture.
    .filter((path) => !tree.target || !/-linux-\w+\.conf$/.test(path) || path.endsWith(`/${tree.target}.conf`))
    .sort()
    .flatMap((path) => {
      const place = tree.resolve(path);
      if (!place || place.folder || fs.statSync(place.file).size > 1 << 20) return [];
      return fs.readFileSync(place.file, 'latin1').match(/(?<=^[ \t]{0,80})\/[^\s#]+/gm) ?? [];
    });
  return [...new Set([...listed, ...builtIn].map((folder) => tree.resolve(folder)?.path ?? folder.replace(/^\//, '')))];
}
