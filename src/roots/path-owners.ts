/**
 * Tells which of the distribution's packages has a path, for any path. Its lists of files are read once for each package
 * index. The table has a sorted number for each path: 44 bits of its hash, and then the line of `names` with its packages.
 */
import fs from 'node:fs';
import { endianness } from 'node:os';
import { join } from 'node:path';
import type { Bytes } from '../../layers/tree/entry.ts';
import { recipeOf } from '../../layers/work/recipe.ts';
import { notInStore } from '../ecosystems/repositories.ts';
import { made } from '../engine/planned.ts';
import type { FormatRole } from '../engine/refs.ts';
import type { Steps } from '../engine/steps.ts';
import type { IndexedRoot } from './package-index.ts';
import { managerWork, toolsOf } from './root.ts';

/** Raise it when the table would get other numbers. */
const TABLE_FORMAT = 1;

const NAME_BITS = 20;
const [LOW, HIGH] = endianness() === 'LE' ? [0, 1] : [1, 0];
const [SPACE, LINE_END] = [32, 10];

/** A longer line of a list is passed over. */
const MAX_LINE = 1 << 16;

/** Writes the hash of some bytes at a place. bin/a and usr/bin/a are one file on most systems, so usr/ does not count. */
function hash(bytes: Buffer, from: number, end: number, words: Uint32Array, place: number): void {
  const start = end - from > 4 && bytes.readUInt32BE(from) === 0x7573722f ? from + 4 : from;
  let [first, second] = [0x811c9dc5, 0x9e3779b9];
  for (let at = start; at < end; at++) {
    first = Math.imul(first ^ bytes[at]!, 0x01000193);
    second = Math.imul(second + bytes[at]!, 0x85ebca6b) ^ (second >>> 13);
  }
  words[2 * place + HIGH] = first;
  words[2 * place + LOW] = (Math.imul(second, 0xc2b2ae35) >>> NAME_BITS) << NAME_BITS;
}

export interface OwnerTable {
  rows: BigUint64Array;
  names: string[];
}

/** Each line of a list has a path, spaces, and its packages. Debian puts a section before each of those. */
export async function tableOf(lists: AsyncIterable<AsyncIterable<Buffer>>): Promise<OwnerTable> {
  const numbers = new Map<string, number>();
  let [words, size, number] = [new Uint32Array(1 << 16), 0, 0];
  for await (const list of lists) {
    let rest: Buffer = Buffer.alloc(0);
    for await (const chunk of list) {
      const bytes = Buffer.concat([rest, chunk]);
      let [start, last] = [0, ''];
      for (let end; (end = bytes.indexOf(LINE_END, start)) >= 0; start = end + 1) {
        let gap = end;
        while (gap > start && bytes[gap] !== SPACE) gap--;
        if (gap === start) continue;
        const packages = bytes.toString('latin1', gap + 1, end);
        if (packages !== last) number = numbers.get(packages) ?? numbers.set(packages, numbers.size).size - 1;
        last = packages;
        while (gap > start && bytes[gap - 1] === SPACE) gap--;
        if (2 * size === words.length) {
          const full = words;
          (words = new Uint32Array(2 * full.length)).set(full);
        }
        hash(bytes, start, gap, words, size);
        words[2 * size++ + LOW]! |= number % 2 ** NAME_BITS;
      }
      rest = bytes.subarray(start, start + MAX_LINE);
    }
  }
  const names = [...numbers.keys()].map((packages) => packages.replace(/[^,]*\//g, ''));
  return { rows: new BigUint64Array(words.buffer, 0, size).sort(), names };
}

/** One path in some millions gets a package that lacks it, so a caller confirms what matters. */
export function ownersIn({ rows, names }: OwnerTable, path: Bytes): string[] {
  const [key, bytes] = [new BigUint64Array(1), Buffer.from(path, 'latin1')];
  hash(bytes, 0, bytes.length, new Uint32Array(key.buffer), 0);
  let [low, high] = [0, rows.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (rows[middle]! < key[0]!) low = middle + 1;
    else high = middle;
  }
  const found: string[] = [];
  for (; low < rows.length && rows[low]! - key[0]! < 2 ** NAME_BITS; low++)
    found.push(...names[Number(rows[low]! - key[0]!)]!.split(','));
  return [...new Set(found)].filter((name) => /^\w[\w.+@-]*$/.test(name));
}

export async function ownerTableOf(steps: Steps, root: IndexedRoot): Promise<OwnerTable> {
  const layer = await steps.aside().step({
    role: 'files' as FormatRole,
    kind: 'source',
    recipe: recipeOf('index', [], { ownersOf: root.index.key, format: TABLE_FORMAT }),
    reads: toolsOf(root),
    async make(work) {
      if (steps.session.offline) throw notInStore(`the index of files of ${steps.name}`);
      steps.activity(`fetching the index of files of ${steps.name}`);
      const { rows, names } = await tableOf(
        root.platform.manager.listFiles(managerWork(steps, root, work), root.index),
      );
      const tree = fs.mkdtempSync(join(work.folder, 'owners'));
      fs.writeFileSync(join(tree, 'rows'), rows);
      fs.writeFileSync(join(tree, 'names'), names.join('\n'), 'latin1');
      return { tree, epoch: 1 };
    },
  });
  const read = (name: string): Buffer => fs.readFileSync(join(made(layer).path, name));
  const bytes = read('rows');
  return {
    rows: new BigUint64Array(bytes.buffer, bytes.byteOffset, bytes.length / 8),
    names: read('names').toString('latin1').split('\n'),
  };
}
