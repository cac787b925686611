/** Has a release's own package manager use a shelf's next state, before any client can. */
import { MplayerError } from '../../../store/error.ts';
import { REPOSITORY } from '../../contracts/repository.ts';
import type { Steps } from '../../engine/steps.ts';
import { runIn } from '../../roots/job.ts';
import type { Root } from '../../roots/root.ts';
import type { Restocked } from './restock.ts';

/** `staged` is the folder with the new files, among which are all the shelf's indexes. */
export function tryAsClient(
  steps: Steps,
  root: Root,
  { shelf, keys, offered }: Restocked,
  staged: string,
): Promise<void> {
  steps.activity('trying the site as a client');
  return steps.withWork('the trial of the site', async (work) => {
    const binds = [{ host: staged, guest: REPOSITORY }];
    const { status } = await runIn(steps, work, root, shelf.layout.trialJob(keys, offered), { binds });
    if (status === 0) return;
    throw new MplayerError(
      'site-refused',
      `The package manager of ${shelf.layout.title} refuses the new site: ${work.log.tail(1)}`,
      {
        hint: 'Nothing was published. Its log names the package or the signature. A key that it does not accept needs another kind: RSA with 4096 bits suits every release.',
      },
    );
  });
}
