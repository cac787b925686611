/**
 * A cross build's triplet has `builtOn`. Its format sets MPLAYER_CROSS in its jobs to what the names of the target's
 * compilers start with, such as aarch64-linux-gnu. Each rule's script takes it from there.
 */
import { MplayerError } from '../../store/error.ts';

export const DROP_CROSS = 'Drop --cross, and it is built under emulation.';

export function cannotCross(why: string): MplayerError {
  return new MplayerError('cannot-cross-build', `The project cannot be cross-built: ${why}`, { hint: DROP_CROSS });
}
