import fs from 'node:fs';
import { join } from 'node:path';
import pLimit from 'p-limit';
import { keyOf, recipeOf } from '../../../../layers/work/recipe.ts';
import type { Work } from '../../../../layers/work/work.ts';
import { digestOfFile } from '../../../../store/digest.ts';
import { MplayerError } from '../../../../store/error.ts';
import { readTextIfPresent, stat } from '../../../../store/files.ts';
import type { Layer } from '../../../../store/store.ts';
import {
  INDEX,
  type ManagerContext,
  type Origin,
  type Package,
  type StagedPackage,
} from '../../../contracts/manager.ts';
import { script } from '../../../contracts/script.ts';
import { download } from '../../../net/download.ts';
import { someOf } from '../../../text/words.ts';
import { newFolder, runTools } from '../../manager-jobs.ts';
import authenticateScript from './authenticate.sh';
import { badSignature } from './keys.ts';
import signedBy from './signed-by.sh';

const SCRIPT = script(signedBy, authenticateScript);

const label = ({ name, version }: Package): string => `${name} ${version}`;

/** Checks stored packages against the signatures that lie beside them on the mirror. A pass is remembered. */
export async function authenticate(
  work: Work,
  context: ManagerContext,
  index: Layer,
  packages: StagedPackage[],
  offline: boolean,
  locate: (origin: Origin) => string[],
): Promise<void> {
  const keyrings = new Map<string, string | undefined>();
  const unchecked = packages.flatMap((item) => {
    if (!item.origin) return [];
    const file = join(index.path, `keys/${item.origin.repository}.gpg`);
    if (!keyrings.has(file)) keyrings.set(file, stat(file) && digestOfFile(file));
    const memo = keyOf(recipeOf('signature', [], { keys: keyrings.get(file), label: label(item), file: item.sha256 }));
    return keyrings.get(file) && !work.store.memo(memo) ? [{ ...item, origin: item.origin, memo }] : [];
  });
  if (unchecked.length === 0) return;
  if (offline) {
    throw new MplayerError(
      'offline',
      `Missing from the store, and --offline forbids fetching them: the signatures of ${someOf(unchecked.map(label))}`,
      { hint: 'Run `mplayer lock` once with the network.' },
    );
  }

  const folder = newFolder(work);
  const connections = pLimit(8);
  const fetchSignature = async (item: (typeof unchecked)[number], number: number): Promise<void> => {
    fs.linkSync(item.file, join(folder, String(number)));
    const options = { ...context.transfer, maxBytes: 1 << 16 };
    for (const url of locate(item.origin))
      if (await download(`${url}.sig`, join(folder, `${number}.sig`), options)) return;
    throw new MplayerError('package-gone', `The mirror has no signature for ${label(item)}, so it is refused`, {
      hint: 'Try another mirror. A repository of your own that is not signed needs trusted=yes in its line.',
    });
  };
  const fetches = unchecked.map((item, number) => connections(fetchSignature, item, number));
  await Promise.allSettled(fetches);
  await Promise.all(fetches);

  const args = unchecked.flatMap(({ origin, name, version }) => [origin.repository, name, version]);
  const ran = await runTools(work, context, { script: SCRIPT, args }, folder, {
    binds: [{ host: index.path, guest: INDEX }],
  });
  if (!ran) throw new MplayerError('bad-signature', 'The signatures could not be checked', { hint: 'Read the log.' });
  const refused = readTextIfPresent(join(folder, 'refused'))?.trim().split('\n');
  if (refused) throw badSignature(someOf(refused.map((number) => label(unchecked[Number(number)]!))));
  work.store.transaction(() => unchecked.forEach(({ memo }) => work.store.putMemo(memo, true)));
}
