/** Reads package-lock.json and npm-shrinkwrap.json. */
import type { Texts } from '../../../contracts/language.ts';
import { asText, at, jsonIn, tableOf, textOf, type Table } from '../../../project/manifests.ts';
import { someOf } from '../../../text/words.ts';
import { isFromGit, itemsOf, kindsOf, localAddress, lockedOf, respell } from './items.ts';
import type { Entry, LockSource, NodeLock } from './items.ts';

/** With the lock file's own table. */
type Placed = Entry & { limits: Table };

const isFolder = (address: unknown): boolean => /^file:(?!.*\.t(ar\.)?gz$)/.test(asText(address));

/** The first format nests them, and has an alias or an address in place of a version. */
function nestedEntries(dependencies: unknown, depth = 0): Placed[] {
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
      limits: entry,
    };
    return [...(entry.bundled || isFolder(version) ? [] : [own]), ...nestedEntries(entry.dependencies, depth + 1)];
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

function flatEntries(packages: unknown): Placed[] {
  return Object.entries(tableOf(packages)).flatMap(([key, value]): Placed[] => {
    const [entry, folder] = [tableOf(value), /^(?:.*\/)?node_modules\/(.+)/.exec(key)?.[1]];
    if (!folder || entry.link || entry.inBundle || entry.extraneous || isFolder(entry.resolved)) return [];
    const { version, integrity, resolved: address } = entry;
    return [{ name: textOf(entry.name) ?? folder, version, integrity, address, dev: !!entry.dev, limits: entry }];
  });
}

/** Makes an archive of each package from git, which any range then accepts. Returns the specs that have given way. */
function leaveGit(source: LockSource, lock: Table, entries: Placed[]): Texts | undefined {
  const fromGit = entries.filter(({ address }) => isFromGit(address));
  if (fromGit.length === 0) return undefined;
  for (const entry of fromGit) {
    delete entry.limits.integrity;
    delete entry.limits.from;
    const version = lock.packages ? entry.version : '0.0.0';
    Object.assign(entry.limits, { version, resolved: localAddress(lockedOf(source, entry)) });
  }
  // The first format does not say what the project itself asks for.
  const holders = lock.packages
    ? Object.values(tableOf(lock.packages))
    : [...source.manifests, ...entries.map(({ limits }) => ({ dependencies: limits.requires }))];
  const tables = [...holders.flatMap(kindsOf), ...source.manifests.map(({ overrides }) => tableOf(overrides))];
  const specs = Object.fromEntries(
    tables.flatMap((table) => Object.values(table).filter(isFromGit)).map((spec) => [spec, '*']),
  );
  for (const holder of holders) if (!source.manifests.includes(holder as Table)) respell(holder, specs);
  return specs;
}

export function readNpmLock(source: LockSource): NodeLock {
  const lock = jsonIn(source.tree, source.path);
  const mended = mendMarks(tableOf(lock.packages));
  const entries = lock.packages ? flatEntries(lock.packages) : nestedEntries(lock.dependencies);
  const items = itemsOf(source, entries);
  const specs = leaveGit(source, lock, entries);
  const notice = `${source.path} marks ${someOf(mended)} as for development alone, and the application gets them because it needs them`;
  return {
    items,
    specs,
    text: specs || mended.length > 0 ? JSON.stringify(lock) : undefined,
    notices: mended.length > 0 ? [notice] : [],
  };
}
