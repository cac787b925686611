/** The SBOM that lies beside a package. */
import fs from 'node:fs';
import { hexOf, type Digest } from '../../store/digest.ts';
import { lstat } from '../../store/files.ts';
import type { Steps } from '../engine/steps.ts';

export const SBOM_ENDING = '.cdx.json';

const MAX_BYTES = 64 << 20;

/** mplayer's own have this property. */
const OWN = /"name":\s*"mplayer:source"/;

/** Removes mplayer's SBOM of another package than the one with this digest. Anyone else's stays, with a warning. */
export function dropStaleSbom(steps: Steps, path: string, digest: Digest, replaced: boolean): void {
  const file = path + SBOM_ENDING;
  const stats = lstat(file);
  if (!stats) return;
  const text = stats.isFile() && stats.size <= MAX_BYTES ? fs.readFileSync(file, 'utf8') : '';
  if (text.includes(hexOf(digest))) return;
  if (OWN.test(text)) {
    fs.rmSync(file, { force: true });
    steps.emit({
      type: 'notice',
      text: `removed ${file}, which described an earlier package. --sbom writes a new one`,
    });
  } else if (replaced) steps.warn(`${file} is not mplayer's, and is older than the package beside it`);
}
