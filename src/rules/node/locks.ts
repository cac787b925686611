/** Reads npm's and pnpm's lock files. */
import { asText, at, tableOf, damaged, jsonIn, textOf, textsOf, type Table } from '../../project/manifests.ts';
import { yamlIn } from '../../project/yaml.ts';
import { digestOf, hexOf } from '../../../store/digest.ts';
import type { Item, Tree } from '../../contracts/language.ts';

const PROCESSORS: Record<string, string> = { amd64: 'x64', i386: 'ia32', armhf: 'arm', armel: 'arm', ppc64el: 'ppc64' };

export interface Locked extends Item {
  /** Only the build needs it. */
  dev?: boolean;
  /** The address of one that mplayer cannot fetch. */
  foreign?: string;
}

export interface NodeLock {
  items: Locked[];
  /** pnpm's. */
  format?: number;
  /** The packages that were wrongly marked, and the file without those marks. */
  mended?: { places: string[]; text: string };
}

interface Entry {
  name: string;
  version: unknown;
  integrity: unknown;
  address: unknown;
  dev: boolean;
  /** Has its os and cpu. */
  limits: Table;
}

/** The strongest of them. */
function sumOf(integrity: string): string | undefined {
  for (const kind of ['sha512', 'sha256', 'sha1']) {
    const value = new RegExp(`${kind}-([A-Za-z0-9+/=]+)`).exec(integrity)?.[1];
    if (value) return `${kind}:${Buffer.from(value, 'base64').toString('hex')}`;
  }
  return undefined;
}

/** registry.guest.cjs finds a file by the same rule. */
export function itemOf(name: string, version: string, integrity: string, url?: string): Item {
  const way = url && decodeURIComponent(new URL(url).pathname);
  const isUsual = !way || way.endsWith(`/${name}/-/${name.replace(/^.*\//, '')}-${version}.tgz`);
  const path = isUsual ? `${name}/${version}.tgz` : `.other/${hexOf(digestOf(way))}.tgz`;
  return { name, version, sum: sumOf(integrity), path, url };
}

function suitsPlatform({ os, cpu }: Table, architecture: string): boolean {
  const allows = (value: unknown, ours: string): boolean => {
    const list = textsOf([value].flat());
    return (
      !list.includes(`!${ours}`) &&
      (list.every((one) => one.startsWith('!')) || list.includes(ours) || list.includes('any'))
    );
  };
  // An earlier npm knows no libc, and installs such a package for either.
  return allows(os, 'linux') && allows(cpu, PROCESSORS[architecture] ?? architecture);
}

function lockedOf(tree: Tree, path: string, entries: Entry[], architecture: string): Locked[] {
  const found = new Map<string, Locked>();
  for (const { name, dev, limits, ...entry } of entries) {
    const [version = '', integrity = '', address] = [entry.version, entry.integrity, entry.address].map(textOf);
    if (limits.optional && !suitsPlatform(limits, architecture)) continue;
    const isWeb = !address || (/^https?:\/\/[^%]*(%[0-7][0-9a-f][^%]*)*$/i.test(address) && URL.canParse(address));
    if (!/^(@\w[\w.-]*\/)?[\w$][\w.$-]*$/.test(name) || !/^\w[\w.+-]*$/.test(version))
      throw damaged(tree, path, `a package has the name "${name}" and the version "${version}"`);
    const item: Locked = isWeb
      ? itemOf(name, version, integrity, address)
      : { name, version, path: address, foreign: address.replace(/\/\/[^/]*@/, '//') };
    const known = found.get(item.path);
    found.set(item.path, { ...item, sum: item.sum ?? known?.sum, dev: (dev && (!known || known.dev)) || undefined });
  }
  return [...found.values()];
}

/** The first format nests them, and has an alias or an address in place of a version. */
function nestedEntries(dependencies: unknown, depth = 0): Entry[] {
  return Object.entries(depth < 100 ? tableOf(dependencies) : {}).flatMap(([key, value]) => {
    const entry = tableOf(value);
    const written = textOf(entry.version) ?? '';
    const [, name = key, version = written] = /^npm:(@?[^@]+)@(.+)/.exec(written) ?? [];
    const isAddress = version.includes(':');
    const own = {
      name,
      version: isAddress ? '0' : version,
      integrity: entry.integrity,
      address: isAddress ? version : entry.resolved || undefined,
      dev: !!entry.dev,
      limits: {},
    };
    const isFolder = /^file:(?!.*\.t(ar\.)?gz$)/.test(version);
    return [...(entry.bundled || isFolder ? [] : [own]), ...nestedEntries(entry.dependencies, depth + 1)];
  });
}

/** The place at which Node finds a package, from another's. */
function placeOf(packages: Table, from: string, name: string): string | undefined {
  const folders = from.split('/').filter(Boolean).slice(0, 200);
  for (let count = folders.length; count >= 0; count--) {
    const place = [...folders.slice(0, count), 'node_modules', name].join('/');
    if (Object.hasOwn(packages, place)) return place;
  }
  return undefined;
}

/**
 * npm believes a lock file's `dev` marks. After a merge or an edit by hand, it then leaves out what the application needs.
 * This takes the mark off each package that a production install leads to, and returns their places.
 */
function mendMarks(packages: Table): string[] {
  const reached = new Set(Object.keys(packages).filter((place) => !at(packages, place, 'dev')));
  const mended: string[] = [];
  for (const place of reached) {
    const entry = tableOf(packages[place]);
    if (entry.extraneous || entry.devOptional) continue;
    delete entry.dev;
    const needs = Object.keys(tableOf(entry.dependencies)).flatMap((name) => placeOf(packages, place, name) ?? []);
    for (const other of entry.link ? [asText(entry.resolved)] : needs) {
      if (reached.has(other)) continue;
      reached.add(other);
      mended.push(other);
    }
  }
  return mended;
}

export function readNpmLock(tree: Tree, path: string, architecture: string): NodeLock {
  const lock = jsonIn(tree, path);
  const places = mendMarks(tableOf(lock.packages));
  const entries = Object.entries(tableOf(lock.packages)).flatMap(([key, value]): Entry[] => {
    const [entry, folder] = [tableOf(value), /^(?:.*\/)?node_modules\/(.+)/.exec(key)?.[1]];
    if (!folder || entry.link || entry.inBundle || entry.extraneous) return [];
    const { version, integrity, resolved: address } = entry;
    return [{ name: textOf(entry.name) ?? folder, version, integrity, address, dev: !!entry.dev, limits: entry }];
  });
  const items = lockedOf(tree, path, lock.packages ? entries : nestedEntries(lock.dependencies), architecture);
  return { items, mended: places.length > 0 ? { places, text: JSON.stringify(lock) } : undefined };
}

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

export function readPnpmLock(tree: Tree, path: string, architecture: string): NodeLock {
  const lock = yamlIn(tree, path);
  const format = typeof lock.lockfileVersion === 'object' ? NaN : Number(lock.lockfileVersion);
  if (!(format >= 5 && format < 10))
    throw damaged(tree, path, `its lockfileVersion is ${format || 'missing'}, and mplayer reads 5 to 9`);
  const production = productionIn(lock);
  const entries = Object.entries(tableOf(lock.packages)).flatMap(([key, value]): Entry[] => {
    const [entry, resolution] = [tableOf(value), tableOf(at(value, 'resolution'))];
    const [, name = key, version] = (format < 6 ? /^\/(.+)\/([^/_]+)/ : /^\/?(@?[^@]+)@([^(]+)/).exec(key) ?? [];
    const dev = format < 7 ? entry.dev === true : !production.has(key);
    const address = resolution.repo ? `git+${resolution.repo}` : resolution.tarball;
    const own = {
      name: textOf(entry.name) ?? name,
      version: entry.version ?? version,
      integrity: resolution.integrity,
      address,
      dev,
      limits: { ...entry, optional: true },
    };
    return resolution.directory ? [] : [own];
  });
  return { items: lockedOf(tree, path, entries, architecture), format };
}
