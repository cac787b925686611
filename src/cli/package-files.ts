/** What the commands that work on package files share. */
import { resolve } from 'node:path';
import { MplayerError } from '../../store/error.ts';
import { stat } from '../../store/files.ts';
import type { Ecosystem } from '../contracts/ecosystem.ts';
import { ECOSYSTEMS, neededPrograms } from '../ecosystems/index.ts';
import { Journal, saveProject } from '../engine/journal.ts';
import type { Session } from '../engine/session.ts';
import type { Steps } from '../engine/steps.ts';
import { Building, Redoing } from '../engine/ways.ts';
import { requirePrograms } from '../host.ts';
import { baseOf } from '../roots/base.ts';
import { withRestarts } from '../roots/package-index.ts';
import type { Root } from '../roots/root.ts';
import { scopeOf, type Triplet } from '../triplet.ts';

/** Nothing for a word that is no package's name, or is a folder's. */
export async function familyOf(word: string): Promise<Ecosystem | undefined> {
  for (const ecosystem of stat(word)?.isDirectory() ? [] : ECOSYSTEMS) {
    if (!(await ecosystem.trying()).ending.test(word)) continue;
    if (stat(word)?.isFile()) return ecosystem;
    throw new MplayerError('no-package', `${resolve(word)} does not exist`, { hint: 'Check the path.', usage: true });
  }
  return undefined;
}

/** Lends a triplet's base. With `identity`, the store keeps what was made as it keeps a project's last build. */
export async function onBase<T>(
  session: Session,
  triplet: Triplet,
  { identity, afresh }: { identity?: string; afresh?: boolean },
  use: (steps: Steps, root: Root) => Promise<T>,
): Promise<T> {
  const name = scopeOf(triplet);
  const steps = new (afresh ? Redoing : Building)(session, name, Journal.open(session.store, name, identity));
  requirePrograms(neededPrograms());
  try {
    return await withRestarts(steps, async () => use(steps, await baseOf(steps, triplet)));
  } finally {
    if (identity && steps.journal.done.length > 0) saveProject(steps, triplet, identity);
    steps.emit({ type: 'target-end' });
  }
}
