/** Builds that are compiled for the processor that they run on. */
import fs from 'node:fs';
import { digestOf, hexOf } from '../store/digest.ts';

/** The options that ask for it, of C and Fortran compilers, Rust and Zig. */
export const FOR_THIS_PROCESSOR = /(-m(arch|cpu|tune)|target-cpu|-Dcpu)=native\b|(?<![\w-])-xHost\b/;

/** The lines of /proc/cpuinfo that a compiler's choice follows, on each architecture. */
const TELLING =
  /^(vendor_id|cpu family|model|model name|cache size|flags|Features|features|CPU (implementer|variant|part)|cpu|isa|uarch)\s*:.*/gm;

export function processorId(): string {
  const lines = new Set(fs.readFileSync('/proc/cpuinfo', 'utf8').match(TELLING));
  return hexOf(digestOf([...lines].sort().join('\n'))).slice(0, 12);
}
