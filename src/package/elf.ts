/** Reads an ELF file as the dynamic loader does, and by its sections, as binutils do. */
import fs from 'node:fs';
import type { Bytes } from '../../layers/tree/entry.ts';
import { withFile } from '../../store/files.ts';

const [PT_LOAD, PT_DYNAMIC, PT_INTERP] = [1, 2, 3];
const [DT_NULL, DT_NEEDED, DT_STRTAB, DT_SONAME, DT_RPATH, DT_RUNPATH] = [0, 1, 5, 14, 15, 29];
const DT_CHECKSUM = 0x6ffffdf8;

const MAX_SEGMENTS = 256;
const MAX_TAGS = 1024;
const MAX_STRING = 4096;

/** Bytes to write into a file, and where. */
export interface Patch {
  offset: number;
  bytes: Buffer;
}

/** A string that the dynamic section points to. */
export interface Tag {
  text: Bytes;
  /** Has it start some characters later. The strings themselves may be shared. */
  skip(characters: number): Patch;
  /** Gives its entry a type that the loader passes over. */
  disable(): Patch;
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
      const patch = (offset: number, number: number): Patch => {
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

const MAX_SECTIONS = 4096;
const SHT_NOBITS = 8;

export interface Section {
  /** An offset into the section of names. */
  name: number;
  type: number;
  offset: number;
  /** In the file. */
  size: number;
  /** The number of the section that it refers to. */
  link: number;
}

export interface SectionTable extends Header {
  sections: Section[];
  /** Where the table ends in the file. */
  end: number;
}

/** Nothing for a file that is not ELF, or whose table lies outside it. */
export function parseSectionTable(read: Read, size: number): SectionTable | undefined {
  const parsed = parseHeader(read);
  if (!parsed) return undefined;
  const { header, word, number } = parsed;
  const [start, count, rowSize] = [number(header, 24 + 2 * word), number(header, 36 + 3 * word, 2), 16 + 6 * word];
  const end = start + count * rowSize;
  if (count > MAX_SECTIONS || end > size) return undefined;
  const table = read(start, count * rowSize);
  const sections = Array.from({ length: Math.floor(table.length / rowSize) }, (_, place) => {
    const row = table.subarray(place * rowSize);
    const type = number(row, 4, 4);
    return {
      name: number(row, 0, 4),
      type,
      offset: number(row, 8 + 2 * word),
      size: type === SHT_NOBITS ? 0 : number(row, 8 + 3 * word),
      link: number(row, 8 + 4 * word, 4),
    };
  });
  return { ...parsed, sections, end };
}

const MAX_NAMES = 1 << 20;
const [ET_EXEC, ET_DYN] = [2, 3];

/** Sections in which a packer keeps a program, and which it finds by their place in the file. */
const PAYLOAD = /^(pydata|\.bun|\.sig_key|\.sha256_sig|\.guile\..*)$/;

export interface Sections {
  hasSymbols: boolean;
  hasPayload: boolean;
}

/** Nothing for a file that is no program or library. */
export function parseSections(read: Read, size: number): Sections | undefined {
  const table = parseSectionTable(read, size);
  if (!table) return undefined;
  const { header, word, number, sections: rows } = table;
  if (![ET_EXEC, ET_DYN].includes(number(header, 16, 2))) return undefined;
  const strings = rows[number(header, 38 + 3 * word, 2)];
  if (!strings || strings.offset > size) return undefined;
  const text = read(strings.offset, Math.min(strings.size, MAX_NAMES));
  const names = rows.map(({ name }) => text.toString('latin1', name, name + 64).split('\0', 1)[0]!);
  const end = Math.max(table.end, ...rows.map((row) => (row.size > 0 ? row.offset + row.size : 0)));
  return {
    hasSymbols: names.some((name) => /^\.(symtab|z?debug_.*)$/.test(name)),
    hasPayload: end < size || names.some((name) => PAYLOAD.test(name)),
  };
}
