/** Reads an ELF file's table of sections, which is what binutils go by. The loader's view is in elf.ts. */
import { parseHeader, type Header, type Read } from './elf.ts';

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
