/** The index has dnf's lists of files already, so this fetches nothing. */
import fs from 'node:fs';
import { join } from 'node:path';
import { FILES } from '../../../../../layers/sandbox/job.ts';
import type { Work } from '../../../../../layers/work/work.ts';
import { MplayerError } from '../../../../../store/error.ts';
import type { Layer } from '../../../../../store/store.ts';
import { INDEX, OUTPUT, type ManagerContext } from '../../../../contracts/manager.ts';
import { newFolder, runTools } from '../../../manager-jobs.ts';
import filesProgram from './files.py';
import listsModule from './lists.py';

export async function listFiles(
  work: Work,
  context: ManagerContext,
  index: Layer,
  architecture: string,
): Promise<AsyncIterable<Buffer>> {
  const output = newFolder(work);
  const job = {
    script: 'python3 -W ignore "$FILES/files.py" "$@"',
    env: { FILES, INDEX, OUTPUT },
    args: [architecture],
    files: { 'lists.py': listsModule, 'files.py': filesProgram },
  };
  if (await runTools(work, context, job, output, { binds: [{ host: index.path, guest: INDEX }] }))
    return fs.createReadStream(join(output, 'files'));
  throw new MplayerError('index-failed', 'dnf cannot read the lists of files', {
    hint: '`mplayer update` fetches them again.',
  });
}
