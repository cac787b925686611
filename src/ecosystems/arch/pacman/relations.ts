import fs from 'node:fs';
import { join } from 'node:path';
import type { Work } from '../../../../layers/work/work.ts';
import { MplayerError } from '../../../../store/error.ts';
import { OUTPUT, type LocalPackage, type ManagerContext } from '../../../contracts/manager.ts';
import { newFolder, runTools } from '../../manager-jobs.ts';

export interface Relations {
  /** Names, and what they provide. */
  provides: string[];
  depends: string[];
}

/** What some package files offer and need. A file that is no package adds nothing: the solver will name it. */
export async function relationsOf(work: Work, context: ManagerContext, packages: LocalPackage[]): Promise<Relations> {
  const folder = newFolder(work);
  packages.forEach(({ sha256 }, number) => fs.linkSync(work.store.blobPath(sha256), join(folder, `${number}.pkg`)));
  const script = `cd ${OUTPUT}; for file in *.pkg; do bsdtar -xOqf $file .PKGINFO || [ $? = 1 ]; done > fields`;
  if (!(await runTools(work, context, { script }, folder)))
    throw new MplayerError('solver-failed', 'The local packages could not be read', { hint: 'Read the log.' });
  const text = fs.readFileSync(join(folder, 'fields'), 'utf8');
  const values = (pattern: RegExp): string[] => [...text.matchAll(pattern)].map(([, value]) => value!);
  return { provides: values(/^(?:pkgname|provides) = (.+)$/gm), depends: values(/^depend = (.+)$/gm) };
}
