import { MplayerError } from '../../store/error.ts';
import type { Handover } from '../contracts/handover.ts';
import { ecosystemOf } from '../ecosystems/index.ts';
import type { Platform } from '../roots/platform.ts';

export function handoverOf({ triplet }: Platform): Promise<Handover> {
  return ecosystemOf(triplet.type).handover();
}

/** Throws unless a package manager could install one of a triplet's outputs. */
export function requireInstallable({ installable }: Handover, names: string[], option: string): void {
  if (names.some((name) => installable.test(name))) return;
  throw new MplayerError('nothing-to-install', `${option} finds no installable package among ${names.join(', ')}`, {
    hint: `Leave out ${option}.`,
  });
}
