/** A triplet's finished packages. */
import { join } from 'node:path';
import { MplayerError } from '../../store/error.ts';
import { listFolder, lstat } from '../../store/files.ts';
import type { Handover } from '../contracts/handover.ts';
import { ecosystemOf } from '../ecosystems/index.ts';
import type { Planned } from '../engine/planned.ts';
import type { Steps } from '../engine/steps.ts';
import type { Platform } from '../roots/root.ts';

/** What a package's name gets for the SBOM that lies beside it. */
export const SBOM_ENDING = '.cdx.json';

/** A file in the store, and the name that the user gets it under. */
export interface Output {
  name: string;
  file: string;
}

/** The files of a package layer. */
export async function outputsOf(steps: Steps, packages: Planned): Promise<Output[]> {
  const [layer] = await steps.bring([packages]);
  const folder = join(layer!.path, 'output');
  return listFolder(folder)
    .map((name) => ({ name, file: join(folder, name) }))
    .filter(({ file }) => lstat(file)?.isFile());
}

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
