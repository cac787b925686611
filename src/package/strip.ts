/** Decides which files are stripped. strip keeps only what an ELF file's tables describe. */
import fs from 'node:fs';
import type { Bytes } from '../../layers/tree/entry.ts';
import { readStart } from '../../store/files.ts';
import { IN_ENVIRONMENT } from './bundled.ts';
import { command, somePaths } from './commands.ts';
import { withReader, type Read } from './elf.ts';
import { parseSectionTable } from './sections.ts';
import type { InstalledTree } from './tree.ts';

const MAX_NAMES = 1 << 20;
const [ET_EXEC, ET_DYN] = [2, 3];

/** Sections in which a packer keeps a program, and which it finds by their place in the file. */
const PAYLOAD = /^(pydata|\.bun|\.sig_key|\.sha256_sig|\.guile\..*)$/;

export interface Sections {
  machine: string;
  hasSymbols: boolean;
  hasPayload: boolean;
}

/** Nothing for a file that is no program or library. */
export function parseSections(read: Read, size: number): Sections | undefined {
  const table = parseSectionTable(read, size);
  if (!table) return undefined;
  const { header, word, machine, number, sections: rows } = table;
  if (![ET_EXEC, ET_DYN].includes(number(header, 16, 2))) return undefined;
  const strings = rows[number(header, 38 + 3 * word, 2)];
  if (!strings || strings.offset > size) return undefined;
  const text = read(strings.offset, Math.min(strings.size, MAX_NAMES));
  const names = rows.map(({ name }) => text.toString('latin1', name, name + 64).split('\0', 1)[0]!);
  const end = Math.max(table.end, ...rows.map((row) => (row.size > 0 ? row.offset + row.size : 0)));
  return {
    machine,
    hasSymbols: names.some((name) => /^\.(symtab|z?debug_.*)$/.test(name)),
    hasPayload: end < size || names.some((name) => PAYLOAD.test(name)),
  };
}

const sectionsOf = (file: Buffer): Sections | undefined =>
  withReader(file, (read) => parseSections(read, fs.statSync(file).size));

/** Calls of `strip_file` in policy.sh. */
export function planStripping(tree: InstalledTree): { commands: Bytes; warnings: string[] } {
  const sample = tree.sample();
  const machine = sample && sectionsOf(sample)?.machine;
  const [byInode, whole] = [new Map<number, Bytes[]>(), [] as Bytes[]];
  for (const entry of tree.entries) {
    if (entry.type !== 'file' || entry.size < 64 || /^usr\/lib\/debug\/|(^|\/)lib\/firmware\//.test(entry.path))
      continue;
    if (IN_ENVIRONMENT.test(entry.path)) continue;
    const file = tree.fileOf(entry);
    const isArchive = /\/lib[^/]*\.a$/.test(entry.path) && readStart(file, 8).toString() === '!<arch>\n';
    const found = sectionsOf(file);
    if (!isArchive && (!found?.hasSymbols || found.machine !== machine)) continue;
    const { ino } = fs.lstatSync(file);
    if (found?.hasPayload) whole.push(entry.path);
    else byInode.set(ino, [...(byInode.get(ino) ?? []), `./${entry.path}`]);
  }
  return {
    commands: [...byInode.values()].map((names) => command('strip_file', ...names)).join(''),
    warnings:
      whole.length > 0 ? [`not stripped, because that would lose the data that they carry: ${somePaths(whole)}`] : [],
  };
}
