/** Reads the yarn.lock of Yarn 1. Like every lock file, it is at most as long as the project's reader allows. */
import type { Texts } from '../../../contracts/language.ts';
import { asText, damaged, isTable, tableOf, type Table } from '../../../project/manifests.ts';
import { itemsOf, kindsOf, localAddress, lockedOf, partsOf, processorOf, productionNames, respell } from './items.ts';
import type { Entry, LockSource, NodeLock } from './items.ts';

const WORD = /"(?:[^"\\]|\\["\\/])*"|[^\s",]+/g;

/** An entry, with the descriptors that lead to it. */
type Block = [descriptors: string[], fields: Table];

function blocksIn({ tree, path }: LockSource): Block[] {
  const blocks: Block[] = [];
  const open: Table[] = [];
  for (const [place, line] of tree.text(path).split('\n').entries()) {
    const text = line.trim();
    if (!text || text.startsWith('#')) continue;
    const [depth, opens] = [line.search(/\S/) / 2, text.endsWith(':')];
    const words = (text.replace(/:$/, '').match(WORD) ?? []).map((word) => word.replace(/^"|"$|\\(.)/g, '$1'));
    const [key = '', value] = words;
    const above = open[depth - 1];
    if (!key || (depth === 0 ? !opens : !above || depth > (opens ? 1 : 2) || (value === undefined) !== opens))
      throw damaged(tree, path, 'this is no line of a yarn.lock', place + 1);
    open.length = depth;
    if (opens) open.push(Object.create(null));
    if (above) above[key] = opens ? open[depth] : words.slice(1).join(' ');
    else blocks.push([words, open[0]!]);
  }
  return blocks;
}

function written(fields: Table, indent = '  '): string {
  const line = ([key, value]: [string, unknown]): string =>
    indent +
    JSON.stringify(key) +
    (isTable(value) ? `:\n${written(value, `${indent}  `)}` : ` ${JSON.stringify(value)}\n`);
  return Object.entries(fields).map(line).join('');
}

const OTHER_SYSTEM = /[-/](aix|android|darwin|freebsd|netbsd|openbsd|openharmony|sunos|win32|windows)(-|$)/;

/** The file does not say which system a package is for, so Yarn would fetch a compiler for each. Their names tell. */
function withoutOtherSystems(blocks: Block[], { architecture, manifests }: LockSource): Block[] {
  const required = new Set(
    [...blocks.map(([, { dependencies }]) => tableOf(dependencies)), ...manifests.flatMap(kindsOf)].flatMap(
      Object.keys,
    ),
  );
  function isOthers(name: string): boolean {
    const processor = /[-/]linux-(x64|ia32|arm|arm64|loong64|mips64el|ppc64|riscv64|s390x)(-|$)/.exec(name)?.[1];
    return !required.has(name) && (processor ? processor !== processorOf(architecture) : OTHER_SYSTEM.test(name));
  }
  for (const optional of blocks.map(([, fields]) => tableOf(fields.optionalDependencies)))
    for (const name of Object.keys(optional).filter(isOthers)) delete optional[name];
  return blocks.filter(([descriptors]) => !descriptors.every((one) => isOthers(partsOf(one)[0])));
}

function entryOf([descriptors, { version, resolved, integrity }]: Block, production: Set<string>): Entry {
  const [name, range] = partsOf(descriptors[0]!);
  const [, archive, sha1] = /^(https?:.*\.t(?:ar\.)?gz)#([0-9a-f]{40})$/.exec(asText(resolved)) ?? [];
  return {
    name: range.startsWith('npm:') ? partsOf(range.slice('npm:'.length))[0] : name,
    version,
    integrity: integrity ?? (sha1 && `sha1-${Buffer.from(sha1, 'hex').toString('base64')}`),
    address: archive ?? resolved,
    dev: !descriptors.some((one) => production.has(partsOf(one)[0])),
  };
}

export function readYarnLock(source: LockSource): NodeLock {
  const blocks = withoutOtherSystems(blocksIn(source), source);
  const named = blocks.flatMap(([descriptors, fields]) =>
    descriptors.map((one): [string, Table] => [partsOf(one)[0], fields]),
  );
  const production = productionNames(source.manifests, named);
  const [entries, specs]: [Entry[], Texts] = [[], {}];
  // A folder has no address.
  for (const block of blocks.filter(([, { resolved }]) => resolved)) {
    const [descriptors, fields] = block;
    entries.push(entryOf(block, production));
    const item = lockedOf(source, entries.at(-1)!);
    const address = localAddress(item);
    fields.resolved = address + (item.commit ? '' : asText(fields.resolved).replace(/^[^#]*/, ''));
    if (!item.commit) continue;
    delete fields.integrity;
    delete fields.uid;
    for (const one of descriptors) specs[partsOf(one)[1]] = address;
    block[0] = [...new Set(descriptors.map((one) => `${partsOf(one)[0]}@${address}`))];
  }
  for (const [, fields] of blocks) respell(fields, specs);
  const texts = blocks.map(
    ([keys, fields]) => `${keys.map((key) => JSON.stringify(key)).join(', ')}:\n${written(fields)}`,
  );
  return { items: itemsOf(source, entries), line: 1, specs, text: ['# yarn lockfile v1\n', ...texts].join('\n') };
}
