/**
 * A cross build's triplet has `builtOn`. Its format sets MPLAYER_CROSS in its jobs to what the names of the target's
 * compilers start with, such as aarch64-linux-gnu, and MPLAYER_CROSS_FOLDER to the folder of its libraries in /usr/lib.
 * Each rule's script takes it from there.
 */
import { MplayerError } from '../../store/error.ts';

/** Whether the machine has a handler for foreign programs is in no key. With this, qemu-user refuses to run them. */
export const NO_EMULATION = { QEMU_CPU: 'none-in-a-cross-build' };

export const DROP_CROSS = 'Drop --cross, and it is built under emulation.';

export function cannotCross(why: string): MplayerError {
  return new MplayerError('cannot-cross-build', `The project cannot be cross-built: ${why}`, { hint: DROP_CROSS });
}
