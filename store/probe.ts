import fs from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expectedError, hasCode } from './error.ts';
import { readTextIfPresent, stat } from './files.ts';
import { storeExists } from './format.ts';
import { checkIndexFile, damagedIndex } from './index-db.ts';
import type { Layout } from './layout.ts';
import READ_ALL from './read-all.cjs' with { type: 'text' };
import { runTool } from './tool.ts';

/** The index is read in another process, because a bad page can crash LMDB. */
async function readAll(layout: Layout): Promise<void> {
  try {
    await runTool(process.execPath, ['-e', READ_ALL, createRequire(import.meta.url).resolve('lmdb'), layout.index]);
  } catch (error) {
    throw hasCode(error, 'tool-failed') ? damagedIndex(layout, 'is damaged') : error;
  }
}

const stampFile = (layout: Layout): string => join(layout.index, 'closed');
const changeTime = (layout: Layout): string => String(stat(join(layout.index, 'data.mdb'))?.ctimeMs);

/** Records that mplayer was the last to write the index. */
export function stampIndex(layout: Layout): void {
  try {
    fs.writeFileSync(stampFile(layout), changeTime(layout));
  } catch (error) {
    // Without it, as on a full disk, the next run only takes longer to start.
    if (!expectedError(error)) throw error;
  }
}

/** Throws when the index is damaged. */
export async function probeIndex(layout: Layout): Promise<void> {
  if (!storeExists(layout) && layout.list(layout.trees).length === 0) return;
  checkIndexFile(layout);
  await readAll(layout);
}

/** The same, but it trusts the rows if mplayer was the last to write them, or if another mplayer is at work. */
export async function probeIfChanged(layout: Layout): Promise<void> {
  checkIndexFile(layout);
  if (readTextIfPresent(stampFile(layout)) !== changeTime(layout) && layout.list(layout.leases).length === 0)
    await readAll(layout);
}
