/** Reads bun.lock, which is JSON with commas at the ends of its lists. YAML allows those. */
import type { Texts } from '../../../contracts/language.ts';
import { asText, damaged, isTable, tableOf, type Table } from '../../../project/manifests.ts';
import { yamlIn } from '../../../project/yaml.ts';
import { isFromGit, itemsOf, kindsOf, localAddress, lockedOf, partsOf, productionNames } from './items.ts';
import type { Entry, LockSource, NodeLock } from './items.ts';

const LAST_FORMAT = 2;

/** A package's key has the names of those that it lies in, and then its own. */
const nameIn = (key: string): string => /(?:^|\/)((?:@[^/]+\/)?[^/]+)$/.exec(key.slice(-500))?.[1] ?? key;

export function readBunLock(source: LockSource): NodeLock {
  const { tree, path, manifests } = source;
  const lock = yamlIn(tree, path);
  const format = lock.lockfileVersion;
  if (typeof format !== 'number' || format > LAST_FORMAT)
    throw damaged(tree, path, `mplayer reads a lockfileVersion up to ${LAST_FORMAT}, and it has none of those`);
  const packages = tableOf(lock.packages);
  const rows = Object.entries(packages).map(([key, value]) => {
    const row: unknown[] = [value].flat();
    return { key, row, fields: row.find(isTable) ?? {} };
  });
  const production = productionNames(
    manifests,
    rows.map(({ key, fields }): [string, Table] => [nameIn(key), fields]),
  );
  const [entries, addresses] = [[] as Entry[], new Map<string, string>()];
  for (const { key, row, fields } of rows) {
    const [name, reference] = partsOf(asText(row[0]));
    if (/^(workspace|link|root|file):/.test(reference)) continue;
    const isPublished = /^\d/.test(reference);
    const entry: Entry = {
      name,
      version: isPublished ? reference : '0',
      address: (isPublished ? row[1] : reference) || undefined,
      integrity: isFromGit(reference) ? undefined : row.findLast((one) => /^sha\d+-/.test(asText(one))),
      dev: !production.has(nameIn(key)),
      limits: { ...fields, optional: true },
    };
    entries.push(entry);
    if (!entry.address) continue;
    const address = localAddress(lockedOf(source, entry));
    if (!isPublished) addresses.set(key, address);
    packages[key] = isPublished
      ? row.with(1, address)
      : [`${name}@${address}`, fields, entry.integrity].filter(Boolean);
  }
  const specs: Texts = {};
  const holders = [
    ...Object.values(tableOf(lock.workspaces)).map((fields) => ({ key: asText(tableOf(fields).name), fields })),
    { key: '', fields: { dependencies: lock.overrides } },
    ...rows,
  ];
  for (const { key, fields } of holders)
    for (const needs of kindsOf(fields))
      for (const [name, spec] of Object.entries(needs)) {
        const address = addresses.get(`${key}/${name}`) ?? addresses.get(name);
        if (address && (isFromGit(spec) || /^https?:/.test(asText(spec)))) needs[name] = specs[asText(spec)] = address;
      }
  const hasAddresses = entries.some(({ address }) => address);
  return { items: itemsOf(source, entries), line: 1, specs, text: hasAddresses ? JSON.stringify(lock) : undefined };
}
