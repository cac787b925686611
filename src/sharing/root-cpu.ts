import fs from 'node:fs';
import { posix } from 'node:path';
import { findInStack, type Found } from '../../layers/tree/stack.ts';
import { readStart } from '../../store/files.ts';
import { ARCHITECTURES } from '../architecture.ts';
import { isElf } from '../package/elf.ts';

const MAX_LINKS = 40;

/** Follows symlinks as the container would, never leaving the root. */
function lookUp(root: string, path: string): Found | undefined {
  let [folder, parts] = ['/', path.split('/')];
  for (let links = 0; links < MAX_LINKS && parts.length > 0;) {
    const next = posix.join(folder, parts.shift()!);
    const found = findInStack([{ path: root }], next.slice(1));
    if (!found) return undefined;
    if (found.stats.isSymbolicLink()) {
      const target = fs.readlinkSync(found.file, 'latin1');
      [folder, parts] = [target.startsWith('/') ? '/' : folder, [...target.split('/'), ...parts]];
      links++;
    } else if (parts.length === 0) return found;
    else folder = next;
  }
  return undefined;
}

/** The architectures that a root's /bin/sh may be for. None when that cannot be told. */
export function architecturesOf(root: string): string[] {
  const shell = lookUp(root, 'bin/sh');
  if (!shell?.stats.isFile()) return [];
  const header = readStart(shell.file, 20);
  if (!isElf(header)) return [];
  const machine = header[5] === 2 ? header.readUInt16BE(18) : header.readUInt16LE(18);
  return Object.entries(ARCHITECTURES)
    .filter(([, cpu]) => cpu.machine === machine && cpu.bits === header[4]! * 32)
    .map(([name]) => name);
}
