/** Reads pnpm-lock.yaml. */
import { dump } from 'js-yaml';
import { asText, at, damaged, isTable, tableOf, textOf, type Table } from '../../../project/manifests.ts';
import { yamlIn } from '../../../project/yaml.ts';
import { itemsOf, localAddress, lockedOf, type Entry, type LockSource, type NodeLock } from './items.ts';

/** From format 9, only the way from the project's own dependencies tells which packages a production install has. */
function productionIn(lock: Table): Set<string> {
  const needs = (holder: unknown): string[] =>
    ['dependencies', 'optionalDependencies'].flatMap((kind) =>
      Object.entries(tableOf(at(holder, kind))).map(([name, value]) => {
        const version = textOf(at(value, 'version') ?? value) ?? '';
        return at(lock, 'snapshots', version) ? version : `${name}@${version}`;
      }),
    );
  const reached = new Set(Object.values(tableOf(lock.importers)).flatMap(needs));
  for (const key of reached) for (const other of needs(at(lock, 'snapshots', key))) reached.add(other);
  return new Set([...reached].map((key) => key.replace(/\(.*/, '')));
}

function addressIn({ repo, commit, path, tarball }: Table): unknown {
  const within = path ? `&path:${asText(path)}` : '';
  return repo ? `git+${asText(repo)}#${asText(commit)}${within}` : tarball && asText(tarball) + within;
}

export function readPnpmLock(source: LockSource): NodeLock {
  const { tree, path } = source;
  const lock = yamlIn(tree, path);
  const format = typeof lock.lockfileVersion === 'object' ? NaN : Number(lock.lockfileVersion);
  if (!(format >= 5 && format < 10))
    throw damaged(tree, path, `its lockfileVersion is ${format || 'missing'}, and mplayer reads 5 to 9`);
  const production = productionIn(lock);
  const entries: Entry[] = [];
  for (const [key, entry] of Object.entries(tableOf(lock.packages))) {
    if (!isTable(entry) || at(entry, 'resolution', 'directory')) continue;
    const [, name = key, version] = (format < 6 ? /^\/(.+)\/([^/_]+)/ : /^\/?(@?[^@]+)@([^(]+)/).exec(key) ?? [];
    const resolution = tableOf(entry.resolution);
    const own = {
      name: textOf(entry.name) ?? name,
      version: entry.version ?? version,
      integrity: resolution.integrity,
      address: addressIn(resolution),
      dev: format < 7 ? entry.dev === true : !production.has(key),
      limits: { ...entry, optional: true },
    };
    entries.push(own);
    // pnpm goes straight to an address that its lock file has.
    const item = own.address ? lockedOf(source, own) : undefined;
    const tarball = item && localAddress(item);
    // It insists on a sum, which local.guest.cjs takes of what the store has.
    if (tarball)
      entry.resolution = { tarball, integrity: (!item.commit && resolution.integrity) || `sum-of-${tarball}` };
  }
  // The lock file has what pnpm 11's hooks chose, and pnpm 10 would miss their file.
  const hasHooks = tree.has(path.replace(/[^/]*$/, '.pnpmfile.mjs'));
  if (hasHooks) delete lock.pnpmfileChecksum;
  return {
    items: itemsOf(source, entries),
    line: format < 6 ? 7 : format < 7 ? 8 : 10,
    text: hasHooks || entries.some(({ address }) => address) ? dump(lock, { lineWidth: -1 }) : undefined,
    notices: hasHooks ? [`the hooks of .pnpmfile.mjs do not run, and ${path} has the versions that they chose`] : [],
  };
}
