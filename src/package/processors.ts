/** Tells which processor the code in a tree is for. */
import { pathIn, toText } from '../../layers/tree/entry.ts';
import { scanTree } from '../../layers/tree/scan.ts';
import { ARCHITECTURES } from '../architecture.ts';
import type { Triplet } from '../triplet.ts';
import { isElf, withReader, type Read } from './elf.ts';

const ARCHIVE = '!<arch>\n';
const MEMBER_HEADER = 60;

/** Code that Linux does not run, such as a device's, may be for any processor. */
const FIRMWARE = /(^|\/)(firmware|boot)\//;

/** The architectures whose code starts so. None for other files, and for processors such as BPF. */
function architecturesAt(start: Buffer): string[] {
  if (start.length < 20 || !isElf(start)) return [];
  const machine = start[5] === 2 ? start.readUInt16BE(18) : start.readUInt16LE(18);
  return Object.keys(ARCHITECTURES).filter((name) => ARCHITECTURES[name]!.machine === machine);
}

/** The start of a file, or of each member of a static library. */
function* startsOf(read: Read): Generator<Buffer> {
  if (read(0, ARCHIVE.length).toString('latin1') !== ARCHIVE) return yield read(0, 20);
  for (let at = ARCHIVE.length; ;) {
    const member = read(at, MEMBER_HEADER + 20);
    const size =
      /^\d+ *`\n$/.test(member.toString('latin1', 48, MEMBER_HEADER)) &&
      parseInt(member.toString('latin1', 48, 58), 10);
    if (size === false) return;
    yield member.subarray(MEMBER_HEADER, MEMBER_HEADER + size);
    at += MEMBER_HEADER + size + (size % 2);
  }
}

/** The first other architecture that a file has code for. It reads 80 bytes of each member, so any size will do. */
export function otherArchitecture(read: Read, wanted: string): string | undefined {
  for (const start of startsOf(read)) {
    const names = architecturesAt(start);
    if (names.length > 0 && !names.includes(wanted)) return names[0];
  }
  return undefined;
}

/** As in usr/lib/x86_64-linux-gnu, where the target's loader and compiler do not look. */
function isInFolderOf(path: string, architecture: string): boolean {
  return new RegExp(`^[^/]+/(usr/)?(lib|include)/${ARCHITECTURES[architecture]!.qemu}-linux-gnu/`).test(path);
}

/** The files that are not for a cross build's target: each one's path from the tree's second level, with its architecture. */
export function forOtherProcessors(tree: string, { architecture: wanted, builtOn }: Triplet): string[] {
  return [...scanTree(tree)].flatMap(({ type, path }) => {
    if (type !== 'file' || FIRMWARE.test(path)) return [];
    const other = isInFolderOf(path, builtOn!)
      ? builtOn
      : withReader(pathIn(tree, path), (read) => otherArchitecture(read, wanted));
    return other ? `${toText(path.slice(path.indexOf('/')))} (${other})` : [];
  });
}
