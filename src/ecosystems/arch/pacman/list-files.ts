import fs from 'node:fs';
import { join } from 'node:path';
import type { Work } from '../../../../layers/work/work.ts';
import { MplayerError } from '../../../../store/error.ts';
import type { Layer } from '../../../../store/store.ts';
import type { ManagerContext, Origin } from '../../../contracts/manager.ts';
import { script } from '../../../contracts/script.ts';
import { download } from '../../../net/download.ts';
import { newFolder, runTools } from '../../manager-jobs.ts';
import listScript from './list-files.sh';
import { repositoriesIn } from './setup.ts';

const MAX_BYTES = 512 << 20;

/** Fetches each repository's .files. Like the databases, they only suggest: each package has its own signature. */
export async function* listFiles(
  work: Work,
  context: ManagerContext,
  index: Layer,
  locate: (origin: Origin) => string[],
): AsyncIterable<AsyncIterable<Buffer>> {
  const output = newFolder(work);
  let any = false;
  for (const [number, { name, url }] of repositoriesIn(index).entries()) {
    const [address] = locate({ repository: name, url, path: `${name}.files` });
    if (await download(address!, join(output, `${number}.files`), { ...context.transfer, maxBytes: MAX_BYTES }))
      any = true;
  }
  if (!any) return;
  if (!(await runTools(work, context, { script: script(listScript) }, output))) {
    throw new MplayerError('index-failed', `Cannot read the lists of files: ${work.log.tail(1)}`, {
      hint: 'Try again later, or use another mirror.',
    });
  }
  yield fs.createReadStream(join(output, 'list'));
}
