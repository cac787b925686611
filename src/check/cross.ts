/** What a cross build adds to the pipeline: checks of its result, and the way out of its failures. */
import fs from 'node:fs';
import { recipeOf } from '../../layers/work/recipe.ts';
import { MplayerError } from '../../store/error.ts';
import { ifPresent } from '../../store/files.ts';
import type { Layer } from '../../store/store.ts';
import { DROP_CROSS, NO_EMULATION, cannotCross } from '../contracts/cross.ts';
import { PROGRAM } from '../engine/session.ts';
import type { Steps } from '../engine/steps.ts';
import type { Root } from '../roots/root.ts';
import { someOf } from '../text/words.ts';

/** What a shell, make or qemu says when a program for another processor is started. */
const RAN_TARGET = new RegExp(`^.*(Exec format error|cannot execute binary file|CPU.*${NO_EMULATION.QEMU_CPU}).*`, 'm');

const MAY_BE_CROSS = ['build-failed', 'package-failed', 'install-failed', 'unmet-dependency', 'nothing-installed'];

export function withWayOut(error: unknown): unknown {
  if (error instanceof MplayerError && MAY_BE_CROSS.includes(error.code) && !error.hint?.endsWith(DROP_CROSS))
    error.hint = `${error.hint ?? ''} Not every project can be cross-built. ${DROP_CROSS}`.trim();
  return error;
}

async function faultOf(steps: Steps, root: Root, built: Layer): Promise<string> {
  const { triplet } = root.platform;
  const { architecture } = triplet;
  const [{ forOtherProcessors }, { withUnpacked }] = [
    await import('../package/processors.ts'),
    await import('./unpack.ts'),
  ];
  const packed = await withUnpacked(steps, root, built, (folder, failure) => {
    if (failure) throw cannotCross(`its packages cannot be unpacked to check their programs: ${failure}`);
    return forOtherProcessors(folder, triplet);
  });
  const wrong = [...forOtherProcessors(built.path, triplet), ...(packed ?? [])];
  if (wrong.length > 0)
    return `its package for ${architecture} would hold files for another processor: ${someOf(wrong)}`;
  // A script may go on after that, and install what the program should have written.
  const log = built.log && ifPresent(() => fs.readFileSync(steps.store.blobPath(built.log!), 'utf8'));
  const ran = RAN_TARGET.exec(log ?? '')?.[0];
  return ran ? `its build runs a program that it made for ${architecture}: ${ran.slice(0, 200)}` : '';
}

/** Throws unless the result is all for the target. */
export async function checkCrossBuilt(steps: Steps, root: Root, built: Layer): Promise<void> {
  const fault = await steps.memo({
    recipe: recipeOf('processors', [built], { build: built.key, program: PROGRAM }),
    reads: [built],
    activity: "checking the programs' processor",
    shared: true,
    answer: () => faultOf(steps, root, built),
  });
  if (fault) throw cannotCross(fault);
}
