import { MplayerError } from '../../store/error.ts';
import { stat, readStart } from '../../store/files.ts';
import { ROOTLESS } from '../../store/ids.ts';

/** A processor architecture that is not the host's. */
export interface Cpu {
  /** As in `qemu-NAME`. */
  qemu: string;
  /** As in an ELF header. */
  machine: number;
  bits: 32 | 64;
  bigEndian?: boolean;
}

/** An emulator that needs a loader cannot start in a container. The loader's path is at the start of the file. */
function isStatic(program: string): boolean {
  const start = readStart(program, 4096);
  return start.toString('latin1', 1, 4) === 'ELF' && !/\/lib\w*\/ld[\w.-]*\.so/.test(start.toString('latin1'));
}

/** A statically linked qemu-user, by the names that distributions give it. */
export function findEmulator({ qemu }: Cpu): string | undefined {
  const names = [`qemu-${qemu}-static`, `qemu-${qemu}`];
  return names
    .flatMap((name) => [`/usr/bin/${name}`, `/usr/local/bin/${name}`])
    .find((path) => stat(path)?.isFile() && isStatic(path));
}

const NO_BINFMT = ROOTLESS
  ? 'Before Linux 6.7, root must register qemu-user: `sudo systemctl restart systemd-binfmt` does. Else try `sudo modprobe binfmt_misc`.'
  : 'Try `modprobe binfmt_misc`. In a container, register qemu-user on its host.';

export function noEmulator(cpu: Cpu): MplayerError {
  const [cause, hint] = findEmulator(cpu)
    ? ['binfmt_misc is not available', NO_BINFMT]
    : [`no statically linked qemu-${cpu.qemu} is installed`, 'Install qemu-user-static; mplayer sets it up itself.'];
  return new MplayerError('no-emulator', `This machine cannot run ${cpu.qemu} programs: ${cause}`, { hint });
}

/** The command prefix that makes `uname -m` name a 32-bit architecture on a 64-bit kernel. */
export function personality(cpu: Cpu | undefined): string[] {
  return cpu?.bits === 32 ? ['linux32'] : [];
}
