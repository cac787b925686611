/** Lets a namespace run another architecture's programs: natively where the kernel can, else through qemu-user. */
import fs from 'node:fs';
import { join } from 'node:path';
import { hasCode } from '../../store/error.ts';
import { listFolder, readTextIfPresent } from '../../store/files.ts';
import { ROOTLESS } from '../../store/ids.ts';
import { findEmulator, noEmulator, type Cpu } from './cpu.ts';
import type { Namespace } from './namespace.ts';

const BINFMT = '/proc/sys/fs/binfmt_misc';

/** Machine code for exit(0), by ELF machine number, for the 32-bit architectures that a 64-bit kernel may run. */
const EXIT_CODE: Record<number, string> = { 3: '31db31c040cd80', 40: '0000a0e30170a0e3000000ef' };

/** The first 20 bytes of an executable. */
function elfMagic({ bits, bigEndian, machine }: Cpu): Buffer {
  const magic = Buffer.alloc(20);
  magic.set([0x7f, 0x45, 0x4c, 0x46, bits / 32, bigEndian ? 2 : 1, 1]);
  const write = bigEndian ? 'writeUInt16BE' : 'writeUInt16LE';
  magic[write](2, 16);
  magic[write](machine, 18);
  return magic;
}

/** The smallest 32-bit program: the header, one segment, and the code. */
function probeProgram(cpu: Cpu, code: Buffer): Buffer {
  const [address, headers] = [0x8000000, 84];
  const size = headers + code.length;
  const header = [1, address + headers, 52, 0, cpu.machine === 40 ? 0x5000000 : 0, 52 + (32 << 16), 1, 0];
  const segment = [1, 0, address, address, size, size, 5, 0x1000];
  return Buffer.concat([elfMagic(cpu), Buffer.from(new Uint32Array([...header, ...segment]).buffer), code]);
}

async function runsAlready(namespace: Namespace, cpu: Cpu): Promise<boolean> {
  const code = EXIT_CODE[cpu.machine];
  if (!code) return false;
  fs.writeFileSync(join(namespace.folder, 'probe'), probeProgram(cpu, Buffer.from(code, 'hex')), { mode: 0o755 });
  return (await namespace.spawn(['./probe'], { stdio: 'ignore' })).exitCode === 0;
}

/** A handler works in a container only with flag F, which opens the emulator when it is registered. */
function hasHandler(folder: string, cpu: Cpu): boolean {
  const magic = `magic ${elfMagic(cpu).toString('hex')}`;
  return listFolder(folder)
    .filter((name) => name !== 'register')
    .map((name) => readTextIfPresent(join(folder, name)) ?? '')
    .some((handler) => /^enabled\n.*^flags: \w*F/ms.test(handler) && handler.includes(magic));
}

/**
 * Handlers belong to the whole machine, and recent kernels drop them with the last mount of binfmt_misc. So each
 * namespace mounts it, before it looks, and keeps it mounted while it runs. Since Linux 6.7 a user namespace can have
 * one of its own, which hides the machine's. Before, a user depends on the machine's handlers.
 */
export async function enableCpu(namespace: Namespace, cpu: Cpu): Promise<'native' | 'emulated'> {
  const onHost = ROOTLESS && hasHandler(BINFMT, cpu);
  if (onHost && !findEmulator(cpu)) return 'emulated';
  const mounted = await namespace.spawn(['mount', '-n', '-t', 'binfmt_misc', 'binfmt_misc', BINFMT], {
    stdio: 'ignore',
  });
  const folder = namespace.reach(BINFMT);
  if (mounted.failed ? onHost : hasHandler(folder, cpu)) return 'emulated';
  if (await runsAlready(namespace, cpu)) return 'native';
  const emulator = findEmulator(cpu);
  if (!emulator || mounted.failed) throw noEmulator(cpu);
  // The mask lets any ABI byte pass, and both fixed and position-independent executables.
  const mask = Buffer.alloc(20, 0xff).fill(0, 7, 9);
  mask[cpu.bigEndian ? 17 : 16] = 0xfe;
  const escaped = (bytes: Buffer): string => bytes.toString('hex').replace(/../g, '\\x$&');
  try {
    fs.writeFileSync(
      join(folder, 'register'),
      `:mplayer-${cpu.qemu}:M::${escaped(elfMagic(cpu))}:${escaped(mask)}:${emulator}:F`,
    );
  } catch (error) {
    if (hasCode(error, 'EACCES', 'EPERM', 'EROFS')) throw noEmulator(cpu);
    if (!hasCode(error, 'EEXIST')) throw error;
  }
  return 'emulated';
}
