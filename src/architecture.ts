import type { Cpu } from '../layers/sandbox/cpu.ts';

interface Architecture extends Cpu {
  /** As `uname -m` and Node's `process.arch` call it. */
  aliases: string[];
}

/** By Debian's names, which are also mplayer's. */
export const ARCHITECTURES: Record<string, Architecture> = {
  amd64: { aliases: ['x86_64', 'x64'], qemu: 'x86_64', machine: 62, bits: 64 },
  i386: { aliases: ['i686', 'i586', 'ia32'], qemu: 'i386', machine: 3, bits: 32 },
  arm64: { aliases: ['aarch64'], qemu: 'aarch64', machine: 183, bits: 64 },
  armhf: { aliases: ['armv7l', 'armv7h', 'armv7hl', 'arm'], qemu: 'arm', machine: 40, bits: 32 },
  armel: { aliases: [], qemu: 'arm', machine: 40, bits: 32 },
  ppc64el: { aliases: ['ppc64le', 'ppc64'], qemu: 'ppc64le', machine: 21, bits: 64 },
  riscv64: { aliases: [], qemu: 'riscv64', machine: 243, bits: 64 },
  s390x: { aliases: [], qemu: 's390x', machine: 22, bits: 64, bigEndian: true },
  mips64el: { aliases: [], qemu: 'mips64el', machine: 8, bits: 64 },
  mipsel: { aliases: [], qemu: 'mipsel', machine: 8, bits: 32 },
  loong64: { aliases: ['loongarch64'], qemu: 'loongarch64', machine: 258, bits: 64 },
};

export function architectureNamed(word: string): string | undefined {
  return Object.entries(ARCHITECTURES).find(([name, { aliases }]) => name === word || aliases.includes(word))?.[0];
}

export const HOST_ARCHITECTURE = architectureNamed(process.arch) ?? process.arch;

/** Nothing for the host's own architecture. */
export function foreignCpu(architecture: string): Cpu | undefined {
  return architecture === HOST_ARCHITECTURE ? undefined : ARCHITECTURES[architecture];
}
