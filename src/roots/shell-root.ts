/** The roots that shells run in. */
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { flatten } from '../../layers/sandbox/flatten.ts';
import { writeNetworkFiles } from '../../layers/sandbox/run-job.ts';
import type { Stack } from '../../layers/tree/stack.ts';
import type { Work } from '../../layers/work/work.ts';
import { removeTree } from '../../store/remove.ts';
import { distributionOf, isKnownType } from '../ecosystems/index.ts';
import { requirePrograms } from '../host.ts';
import type { Session } from '../engine/session.ts';
import { tripletName, type Triplet } from '../triplet.ts';
import { baseOf, importedBase } from './base.ts';
import { openTarget, withCurrentIndex } from './open-target.ts';
import { storedIndex } from './package-index.ts';
import { saveBase } from '../engine/save-refs.ts';
import type { Target } from '../engine/target.ts';

/** A top layer with what makes a root fit to work in: name resolution, and the package manager's repositories. */
export function comfortLayer(work: Work, target?: Target): { path: string } {
  const path = fs.mkdtempSync(join(work.folder, 'comfort'));
  writeNetworkFiles(path, false);
  for (const [file, content] of Object.entries(target?.manager.shellFiles?.(storedIndex(target)) ?? {})) {
    fs.mkdirSync(dirname(join(path, file)), { recursive: true });
    fs.writeFileSync(join(path, file), content);
  }
  return { path };
}

async function baseStack(session: Session, triplet: Triplet, work: Work): Promise<Stack> {
  const imported = isKnownType(triplet.type) ? undefined : importedBase(session.store, tripletName(triplet));
  if (imported) return [imported, comfortLayer(work)];
  const target = openTarget(session, triplet, await distributionOf(triplet, session.config), 'build');
  requirePrograms();
  const base = await withCurrentIndex(target, () => baseOf(target));
  saveBase(target);
  session.emit({ type: 'target-end', triplet: target.name });
  return [base, comfortLayer(work, target)];
}

/** Makes a missing or empty folder an independent copy of a triplet's base. It appears whole or not at all. */
export async function createRoot(session: Session, triplet: Triplet, folder: string, work: Work): Promise<void> {
  const stack = await baseStack(session, triplet, work);
  fs.mkdirSync(dirname(folder), { recursive: true });
  const partial = join(dirname(folder), `.${basename(folder)}.mplayer-partial`);
  try {
    await removeTree(partial);
    await flatten(work, stack, partial);
    fs.renameSync(partial, folder);
  } finally {
    await removeTree(partial);
  }
}
