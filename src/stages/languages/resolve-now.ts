/** Has a client choose the versions. It gets the user's credentials at once: without them it might take a public package. */
import fs from 'node:fs';
import { join } from 'node:path';
import { withWork, type Work } from '../../../layers/work/work.ts';
import { MplayerError } from '../../../store/error.ts';
import { listFolder, lstat } from '../../../store/files.ts';
import { SEEDS, type Texts, type Unlocked } from '../../contracts/language.ts';
import type { LockedResolution } from '../../roots/lock-file.ts';
import { formatSize } from '../../text/units.ts';
import { accessFor, offlineAccess } from './access.ts';
import { notInStore, runClient } from './online.ts';
import type { Site } from './site.ts';

const MAX_BYTES = 8 << 20;
const MOST_QUESTIONS = 100;

function cannot(what: string, why: string): MplayerError {
  return new MplayerError('fetch-failed', `Cannot ${what}: ${why}`, { hint: 'Give the project a lock file.' });
}

function textsIn(folder: string, what: string): Texts {
  const read = (name: string): [string, string] => {
    // A symlink would lead to the host.
    const stats = lstat(join(folder, name))!;
    if (!stats.isFile() || stats.size > MAX_BYTES || !/^\w[\w.-]*$/.test(name))
      throw cannot(what, `the client's ${name} is no plain file of at most ${formatSize(MAX_BYTES)}`);
    return [name, fs.readFileSync(join(folder, name), 'utf8')];
  };
  return Object.fromEntries(listFolder(folder).map(read));
}

async function answer(site: Site, work: Work, unlocked: Unlocked, previous: Texts): Promise<Texts> {
  const what = `resolve the ${site.language.title} dependencies`;
  const access = await accessFor(site, unlocked);
  for (let questions = 0; questions <= MOST_QUESTIONS; questions++) {
    const output = await runClient(site, work, unlocked, access, { what, previous });
    const asked = join(output, 'asked');
    if (!unlocked.apart || !lstat(asked)?.isDirectory()) return textsIn(output, what);
    const errand = { ...unlocked, job: unlocked.apart };
    const binds = [{ host: asked, guest: SEEDS }];
    const told = await runClient(site, work, errand, await offlineAccess(site, errand), { what, binds });
    previous = { ...textsIn(told, what), ...previous };
  }
  throw cannot(what, `more than ${MOST_QUESTIONS} of them would have to be built first`);
}

export async function resolveNow(
  site: Site,
  unlocked: Unlocked,
  previous: Texts = {},
): Promise<LockedResolution['files']> {
  const { steps } = site.run;
  if (steps.session.offline) throw notInStore(`the versions to use, since ${unlocked.why}`);
  steps.emit({ type: 'activity', text: `resolving the ${site.language.title} dependencies` });
  const texts = await withWork(steps.store, steps.hooks('the resolution'), (work) =>
    answer(site, work, unlocked, previous),
  );
  return Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, text.split('\n')]));
}
