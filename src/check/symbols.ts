/** What an ELF file offers to others. */
import type { Bytes } from '../../layers/tree/entry.ts';
import { parseSectionTable } from '../package/elf.ts';
import type { Content } from '../package/tree.ts';

const SHT_DYNSYM = 11;
const MAX_TABLE = 256 << 20;

/** The names that its dynamic table defines, without their versions. */
export function symbolsOf(content: Content): Bytes[] {
  return content.use((read) => {
    const parsed = parseSectionTable(read, content.size);
    const table = parsed?.sections.find(({ type }) => type === SHT_DYNSYM);
    const strings = table && parsed!.sections[table.link];
    if (!strings || [table, strings].some(({ offset, size }) => size > MAX_TABLE || offset > content.size)) return [];
    const { word, number } = parsed!;
    const [rows, text] = [read(table.offset, table.size), read(strings.offset, strings.size).toString('latin1')];
    const [rowSize, info] = word === 8 ? [24, 4] : [16, 12];
    const names: Bytes[] = [];
    for (let at = 0; at + rowSize <= rows.length; at += rowSize) {
      const [start, isLocal, section] = [
        number(rows, at, 4),
        rows[at + info]! >> 4 === 0,
        number(rows, at + info + 2, 2),
      ];
      if (section !== 0 && !isLocal) names.push(text.slice(start, text.indexOf('\0', start)));
    }
    return names;
  });
}
