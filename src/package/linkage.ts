/**
 * Hashes all that decides which libraries a tree needs, and in which versions: its paths, and each ELF file's kind,
 * dynamic section, symbols, versions and relocations. Addresses and sizes are left out, so most edits keep the digest.
 */
import { createHash, type Hash } from 'node:crypto';
import { finishDigest, type Digest } from '../../store/digest.ts';
import { parseElf, parseSectionTable, type Read, type SectionTable } from './elf.ts';
import type { Tree } from './tree.ts';

const [RELA, DYNAMIC, REL, DYNSYM, VERDEF, VERNEED, VERSYM] = [4, 6, 9, 11, 0x6ffffffd, 0x6ffffffe, 0x6fffffff];

/** The dynamic tags whose values are names or flags. */
const TELLING_TAGS = [1, 14, 15, 29, 30, 0x6ffffffb, 0x7ffffffd, 0x7fffffff];

/** For all that is read of one file. */
const MAX_BYTES = 64 << 20;

/** Each of these clears a section's addresses and sizes. */
type Reducer = (bytes: Buffer, table: SectionTable) => Buffer;

const symbols: Reducer = (bytes, { word }) => {
  const [rowSize, value] = word === 8 ? [24, 8] : [16, 4];
  for (let at = 0; at + rowSize <= bytes.length; at += rowSize) bytes.fill(0, at + value, at + value + 2 * word);
  return bytes;
};

const tags: Reducer = (bytes, { word, number }) => {
  for (let at = 0; at + 2 * word <= bytes.length; at += 2 * word)
    if (!TELLING_TAGS.includes(number(bytes, at))) bytes.fill(0, at + word, at + 2 * word);
  return bytes;
};

/** The distinct pairs of a symbol and a type. They tell a program's copy of a library's variable from its own. */
const relocations =
  (words: number): Reducer =>
  (bytes, { word }) => {
    const [kinds, rowSize] = [new Set<string>(), words * word];
    let [first, last] = [NaN, NaN];
    for (let at = word; at + word <= bytes.length; at += rowSize) {
      // Nearly all are of one kind, and a large program has 100,000.
      if (bytes.readInt32LE(at) === first && bytes.readInt32LE(at + word - 4) === last) continue;
      [first, last] = [bytes.readInt32LE(at), bytes.readInt32LE(at + word - 4)];
      kinds.add(`${first} ${last}`);
    }
    return Buffer.from([...kinds].sort().join());
  };

const whole: Reducer = (bytes) => bytes;

const REDUCERS = new Map([
  [DYNSYM, symbols],
  [DYNAMIC, tags],
  [REL, relocations(2)],
  [RELA, relocations(3)],
  [VERDEF, whole],
  [VERNEED, whole],
  [VERSYM, whole],
]);

/** Adds an ELF file to a hash. Returns false when its sections do not tell how it links, or are over the limit. */
export function hashLinkage(hash: Hash, read: Read, size: number): boolean {
  const table = parseSectionTable(read, size);
  if (!table?.sections.length) return false;
  const { header, word, sections } = table;
  const [dynamic, loaded] = [sections.filter(({ type }) => type === DYNAMIC || type === DYNSYM), parseElf(read)];
  if (loaded && dynamic.length < 2) return false;
  const strings = new Set(dynamic.map(({ link }) => link));
  const flags = 24 + 3 * word;
  hash.update(header.subarray(0, 24)).update(header.subarray(flags, flags + 4));
  hash.update(`${loaded?.program}\n`);
  let budget = MAX_BYTES;
  for (const [place, section] of sections.entries()) {
    const reduce = strings.has(place) ? whole : REDUCERS.get(section.type);
    if (!reduce) continue;
    if ((budget -= section.size) < 0 || section.offset + section.size > size) return false;
    const bytes = reduce(Buffer.from(read(section.offset, section.size)), table);
    hash.update(`${place} ${section.type} ${section.link} ${bytes.length}\n`).update(bytes);
  }
  return true;
}

/** Nothing when a file's linkage cannot be told. */
export function linkageOf(tree: Tree): Digest | undefined {
  const hash = createHash('sha256');
  for (const { path, type, mode, target, content } of tree.nodes) {
    hash.update(`${JSON.stringify([path, type, mode, target])}\n`);
    if (content?.machine && !content.use((read) => hashLinkage(hash, read, content.size))) return undefined;
  }
  return finishDigest(hash);
}
