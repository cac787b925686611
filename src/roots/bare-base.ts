/** A triplet's base on its own, for a command that has no project. */
import type { Layer } from '../../store/store.ts';
import { distributionOf, isKnownType, neededPrograms } from '../ecosystems/index.ts';
import { Journal, saveBase } from '../engine/journal.ts';
import { made } from '../engine/planned.ts';
import { importRef, type ImportRef } from '../engine/refs.ts';
import type { Session } from '../engine/session.ts';
import { Building } from '../engine/ways.ts';
import { requirePrograms } from '../host.ts';
import { tripletName, type Triplet } from '../triplet.ts';
import { addBase, importLost } from './base.ts';
import { platformOf, type Platform } from './platform.ts';
import { withRestarts } from './restarts.ts';
import { emptyRoot, layersOf } from './root.ts';

/** An imported base of a distribution that mplayer does not know has no platform. */
export async function bareBase(session: Session, triplet: Triplet): Promise<{ base: Layer; platform?: Platform }> {
  const { store, config } = session;
  const name = tripletName(triplet);
  const imported = isKnownType(triplet.type) ? undefined : store.ref<ImportRef>(importRef(name));
  if (imported) {
    const base = store.find(imported.data.key);
    if (!base) throw importLost(name);
    return { base };
  }
  const platform = platformOf(triplet, (await distributionOf(triplet, config)).manager(triplet, config));
  requirePrograms(neededPrograms());
  const steps = new Building(session, name, Journal.open(store, name));
  const root = await withRestarts(steps, () => addBase(steps, emptyRoot(platform)));
  saveBase(steps, triplet);
  steps.emit({ type: 'target-end' });
  return { base: made(layersOf(root)[0]!), platform };
}
