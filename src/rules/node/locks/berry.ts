/** Reads the yarn.lock of Yarn 2 and later. Its checksums are of the zip files that Yarn makes, so only Yarn can check them. */
import { dump } from 'js-yaml';
import type { Texts } from '../../../contracts/language.ts';
import { asText, damaged, tableOf, textOf, type Table } from '../../../project/manifests.ts';
import { AS_WRITTEN, yamlIn } from '../../../project/yaml.ts';
import { itemsOf, localAddress, lockedOf, partsOf, productionNames, respell } from './items.ts';
import type { Entry, LockSource, NodeLock } from './items.ts';

/** Each line of Yarn, with its format of the file and of the zip files. */
const LINES = [
  { line: 2, format: 4, cache: 7 },
  { line: 3, format: 6, cache: 8 },
  { line: 4, format: 10, cache: 10 },
];

/** From this format, dependencies' scripts run only where the project says so. */
const WITHOUT_SCRIPTS = 9;

/** Such a package is in the project, or is made of another entry's. */
const NO_DOWNLOAD = /^(workspace:|link:|portal:|patch:|file:(?![^#]*\.t(ar\.)?gz(#|::|$)))/;

const ARCHIVE = /(?:::|%3A%3A)__archiveUrl=([^#&]*)/;

/** As in `os=linux & (cpu=x64 | cpu=arm64)`. */
function limitsOf(conditions: string): Table {
  const valuesOf = (name: string): string[] =>
    [...conditions.matchAll(new RegExp(`(!?)${name}=(\\w+)`, 'g'))].map(([, not, value]) => not! + value!);
  return { optional: true, os: valuesOf('os'), cpu: valuesOf('cpu') };
}

function addressIn(reference: string): string | undefined {
  if (!reference.startsWith('npm:')) return reference;
  const archive = ARCHIVE.exec(reference)?.[1];
  return archive && new URLSearchParams(`url=${archive}`).get('url')!;
}

export function readBerryLock(source: LockSource): NodeLock {
  const { tree, path, manifests } = source;
  const { __metadata: metadata, ...lock } = yamlIn(tree, path, AS_WRITTEN);
  const { version, cacheKey } = tableOf(metadata);
  const [, cache = '0', level = 'mixed'] = /^(\d+)(?:c(\d))?$/.exec(asText(cacheKey)) ?? [];
  const format = Number(textOf(version));
  const yarn = LINES.find((one) => format <= one.format && Number(cache) <= one.cache);
  if (!yarn)
    throw damaged(
      tree,
      path,
      `its version is ${format || 'missing'}, and mplayer reads those up to ${LINES.at(-1)!.format}`,
    );

  const blocks = Object.entries(lock).map(([key, value]) => ({
    descriptors: key.split(/, */),
    fields: tableOf(value),
  }));
  const named = blocks
    .filter(({ fields }) => !asText(fields.resolution).includes('@workspace:'))
    .flatMap(({ descriptors, fields }) => descriptors.map((one): [string, Table] => [partsOf(one)[0], fields]));
  const production = productionNames(manifests, named);
  const [entries, specs]: [Entry[], Texts] = [[], {}];
  for (const block of blocks) {
    const { descriptors, fields } = block;
    const [name, reference] = partsOf(asText(fields.resolution));
    fields.resolution = asText(fields.resolution).replace(ARCHIVE, '');
    if (NO_DOWNLOAD.test(reference)) continue;
    const entry: Entry = {
      name,
      version: /^npm:([^:]+)/.exec(reference)?.[1] ?? fields.version,
      address: addressIn(reference),
      clientsSum: Number(cache) === yarn.cache ? textOf(fields.checksum) : undefined,
      dev: !descriptors.some((one) => production.has(partsOf(one)[0])),
      // Yarn fetches for any system what is not optional, and only then has a checksum.
      limits: fields.checksum ? undefined : limitsOf(asText(fields.conditions)),
    };
    entries.push(entry);
    const item = lockedOf(source, entry);
    if (item.commit || !entry.clientsSum) delete fields.checksum;
    const address = localAddress(item);
    if (reference.startsWith('npm:')) {
      if (item.path.startsWith('.')) fields.resolution += `::__archiveUrl=${encodeURIComponent(address)}`;
      continue;
    }
    fields.resolution = `${name}@${address}`;
    for (const one of descriptors) specs[partsOf(one)[1]] = address;
    block.descriptors = [...new Set(descriptors.map((one) => `${partsOf(one)[0]}@${address}`))];
  }
  for (const { fields } of blocks) respell(fields, specs);
  // Yarn would ask the registry about every package of an earlier format.
  const local = {
    __metadata: { version: yarn.format, cacheKey },
    ...Object.fromEntries(blocks.map(({ descriptors, fields }) => [descriptors.join(', '), fields])),
  };
  return {
    items: itemsOf(source, entries),
    line: yarn.line,
    specs,
    text: dump(local, { lineWidth: -1, quotingType: '"' }),
    settings: {
      enableScripts: format < WITHOUT_SCRIPTS,
      compressionLevel: level,
      ...(yarn.line >= 4 && { enableHardenedMode: false }),
    },
  };
}
