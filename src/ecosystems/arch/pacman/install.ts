/** The manager's work that runs in the tools root on staged package files. */
import fs from 'node:fs';
import { join } from 'node:path';
import type { Job } from '../../../../layers/sandbox/job.ts';
import type { Work } from '../../../../layers/work/work.ts';
import { MplayerError } from '../../../../store/error.ts';
import { OUTPUT, PACKAGES, type ManagerContext } from '../../../contracts/manager.ts';
import { bootstrapWith, newFolder, runTools } from '../../manager-jobs.ts';

const BUILD_DATES = `for file in ${PACKAGES}/*; do bsdtar -xOqf "$file" .PKGINFO; done > ${OUTPUT}/fields`;

/** Node cannot read zstd, so the tools root does. */
export async function newestBuildDate(work: Work, context: ManagerContext, folder: string): Promise<number> {
  const output = newFolder(work);
  if (!(await runTools(work, context, { script: BUILD_DATES }, output, { binds: [{ host: folder, guest: PACKAGES }] })))
    throw new MplayerError('install-failed', 'A file is not an Arch package', { hint: 'Read the log.' });
  const dates = fs.readFileSync(join(output, 'fields'), 'latin1').matchAll(/^builddate = (\d+)$/gm);
  return Math.max(0, ...[...dates].map(([, date]) => Number(date)));
}

export function bootstrap(
  work: Work,
  context: ManagerContext,
  job: Job,
  folder: string,
  epoch: number,
): Promise<string> {
  const binds = [{ host: folder, guest: PACKAGES }];
  return bootstrapWith(work, context, 'pacman', epoch, (output, sandbox) =>
    runTools(work, context, job, output, { ...sandbox, binds }),
  );
}
