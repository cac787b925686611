/** The roots that shells run in. */
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { flatten } from '../../layers/sandbox/flatten.ts';
import { writeNetworkFiles } from '../../layers/sandbox/run-job.ts';
import type { Work } from '../../layers/work/work.ts';
import { ROOTLESS } from '../../store/ids.ts';
import { removeTree } from '../../store/remove.ts';
import type { Session } from '../engine/session.ts';
import { shellWord } from '../text/words.ts';
import type { Triplet } from '../triplet.ts';
import { bareBase } from './base.ts';
import { storedIndex } from './package-index.ts';
import type { Platform } from './root.ts';

/** Its files belong to the user's subordinate ids. */
const DELETE = 'unshare --map-auto --map-root-user rm -rf';

/** A top layer with what makes a root fit to work in: name resolution, and the package manager's repositories. */
export function comfortLayer(work: Work, platform?: Platform): { path: string } {
  const path = fs.mkdtempSync(join(work.folder, 'comfort'));
  writeNetworkFiles(path, false);
  const index = platform && storedIndex(work.store, platform);
  for (const [file, content] of Object.entries(index ? platform.manager.shellFiles(index) : {})) {
    fs.mkdirSync(dirname(join(path, file)), { recursive: true });
    fs.writeFileSync(join(path, file), content);
  }
  return { path };
}

/** Makes a missing or empty folder an independent copy of a triplet's base. It appears whole or not at all. */
export async function createRoot(session: Session, triplet: Triplet, folder: string, work: Work): Promise<void> {
  const { base, platform } = await bareBase(session, triplet);
  const stack = [base, comfortLayer(work, platform)];
  fs.mkdirSync(dirname(folder), { recursive: true });
  const partial = join(dirname(folder), `.${basename(folder)}.mplayer-partial`);
  try {
    await removeTree(partial);
    await flatten(work, stack, partial);
    fs.renameSync(partial, folder);
    if (ROOTLESS) session.emit({ type: 'notice', text: `to delete this root: ${DELETE} ${shellWord(folder)}` });
  } finally {
    await removeTree(partial);
  }
}
