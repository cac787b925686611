/** Reads what the dynamic loader reads of an ELF file. */
import fs from 'node:fs';
import type { Bytes } from '../../layers/tree/entry.ts';
import { withFile } from '../../store/files.ts';

const [PT_LOAD, PT_DYNAMIC, PT_INTERP] = [1, 2, 3];
const [DT_NULL, DT_NEEDED, DT_STRTAB, DT_SONAME, DT_RPATH, DT_RUNPATH] = [0, 1, 5, 14, 15, 29];
const DT_CHECKSUM = 0x6ffffdf8;

const MAX_SEGMENTS = 256;
const MAX_TAGS = 1024;
const MAX_STRING = 4096;

/** A string that the dynamic section points to. */
export interface Tag {
  text: Bytes;
  /** The bytes to write, and where, so that it starts some characters later. The strings themselves may be shared. */
  skip(characters: number): { offset: number; bytes: Buffer };
  /** The same, to give its entry a type that the loader passes over. */
  disable(): { offset: number; bytes: Buffer };
}

export interface Elf {
  /** Equal for files that can be loaded together. */
  machine: string;
  bits: 32 | 64;
  /** It names a dynamic loader. */
  program: boolean;
  soname?: Bytes;
  needed: Tag[];
  /** RUNPATH, or else RPATH. */
  searchPath?: Tag;
  /** It is an RPATH, which also serves the libraries that the file loads. */
  inherited: boolean;
}

/** May return less than was asked for. */
export type Read = (offset: number, length: number) => Buffer;

export interface Header {
  header: Buffer;
  word: 4 | 8;
  little: boolean;
  /** As in `Elf`. */
  machine: string;
  /** Reads in the file's byte order, and by default in its word size. */
  number(bytes: Buffer, at: number, width?: number): number;
}

export const isElf = (start: Buffer): boolean => start.toString('latin1', 0, 4) === '\x7fELF';

/** Nothing for a file that is not ELF. */
export function parseHeader(read: Read): Header | undefined {
  const header = read(0, 64);
  if (header.length < 64 || !isElf(header)) return undefined;
  const [word, little] = [header[4] === 2 ? 8 : 4, header[5] === 1] as const;
  const number = (bytes: Buffer, at: number, width: number = word): number => {
    if (width === 8) return Number(little ? bytes.readBigUInt64LE(at) : bytes.readBigUInt64BE(at));
    return little ? bytes.readUIntLE(at, width) : bytes.readUIntBE(at, width);
  };
  return { header, word, little, machine: `${word} ${little} ${number(header, 18, 2)}`, number };
}

/** Returns nothing for a file that is not ELF, is damaged, or is not linked dynamically. */
export function parseElf(read: Read): Elf | undefined {
  const parsed = parseHeader(read);
  if (!parsed) return undefined;
  const { header, word, little, machine, number } = parsed;
  const rows = (offset: number, size: number, count: number): Buffer[] => {
    const bytes = offset < 2 ** 48 ? read(offset, size * count) : Buffer.alloc(0);
    return Array.from({ length: Math.floor(bytes.length / size) }, (_, row) => bytes.subarray(row * size));
  };
  const count = Math.min(number(header, 32 + 3 * word, 2), MAX_SEGMENTS);
  const segments = rows(number(header, 24 + word), 8 + 6 * word, count).map((row) => ({
    type: number(row, 0, 4),
    offset: number(row, word),
    address: number(row, 2 * word),
    size: number(row, 4 * word),
  }));
  const dynamic = segments.find(({ type }) => type === PT_DYNAMIC);
  if (!dynamic) return undefined;
  const all = rows(dynamic.offset, 2 * word, Math.min(Math.floor(dynamic.size / (2 * word)), MAX_TAGS)).map(
    (row, place) => ({ type: number(row, 0), value: number(row, word), at: dynamic.offset + (2 * place + 1) * word }),
  );
  const tags = all.slice(
    0,
    Math.max(
      0,
      all.findIndex(({ type }) => type === DT_NULL),
    ),
  );
  const table = tags.find(({ type }) => type === DT_STRTAB)?.value ?? -1;
  const holder = segments.find(
    ({ type, address, size }) => type === PT_LOAD && table >= address && table < address + size,
  );
  if (!holder) return undefined;

  const strings = (wanted: number): Tag[] =>
    tags.flatMap(({ type, value, at }) => {
      const start = holder.offset + table - holder.address + value;
      const bytes = type === wanted && value < 2 ** 31 && start >= 0 && start < 2 ** 48 && read(start, MAX_STRING);
      if (!bytes || !bytes.includes(0)) return [];
      const patch = (offset: number, number: number): ReturnType<Tag['skip']> => {
        const field = Buffer.alloc(word);
        field.writeUInt32LE(number);
        return { offset, bytes: little ? field : field.reverse() };
      };
      return {
        text: bytes.toString('latin1', 0, bytes.indexOf(0)),
        skip: (characters: number) => patch(at, value + characters),
        disable: () => patch(at - word, DT_CHECKSUM),
      };
    });
  const [runpath] = strings(DT_RUNPATH);
  return {
    machine,
    bits: word === 8 ? 64 : 32,
    program: segments.some(({ type }) => type === PT_INTERP),
    soname: strings(DT_SONAME)[0]?.text,
    needed: strings(DT_NEEDED),
    searchPath: runpath ?? strings(DT_RPATH)[0],
    inherited: !runpath,
  };
}

export function withReader<T>(file: Buffer, use: (read: Read) => T): T {
  return withFile(file, 'r', (fd) =>
    use((offset, length) => {
      const bytes = Buffer.allocUnsafe(length);
      return bytes.subarray(0, fs.readSync(fd, bytes, 0, length, offset));
    }),
  );
}

export function readElf(file: Buffer): Elf | undefined {
  return withReader(file, parseElf);
}
