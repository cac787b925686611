/** A key that is newer than the tools root comes as it does in an upgrade: in a package that an older key has signed. */
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import type { Work } from '../../../../layers/work/work.ts';
import { PACKAGES, type ManagerContext } from '../../../contracts/manager.ts';
import { script } from '../../../contracts/script.ts';
import { newFolder, runTools } from '../../manager-jobs.ts';
import inheritKeysScript from './inherit-keys.sh';
import { packagedNames, sharedKeys } from './keys.ts';
import { NewIndex } from './new-index.ts';
import type { DnfSetup } from './setup.ts';

export interface Inherited {
  keys: Buffer[];
  /** The package that had them. */
  from: string;
}

/** The release's keys, as the first earlier release that the mirror has knows them. */
export async function inheritKeys(
  work: Work,
  context: ManagerContext,
  setup: DnfSetup,
): Promise<Inherited | undefined> {
  const { keys, succession } = setup.vendor;
  for (const vendor of succession?.elders(packagedNames(context, keys.folder)) ?? []) {
    const elder = { ...setup, vendor };
    const index = new NewIndex(work, context, elder, false);
    const item = (await index.addRelease()) && (await index.sample(succession!.package));
    const trusted = sharedKeys(context, elder);
    if (!item || trusted.length === 0) continue;
    index.trust(trusted);
    await index.authenticate(item);

    const folder = newFolder(work);
    const binds = [{ host: dirname(item.file), guest: PACKAGES }];
    if (!(await runTools(work, context, { script: script(inheritKeysScript) }, folder, { binds }))) continue;
    const found = keys.choose(fs.readdirSync(folder)).map((name) => fs.readFileSync(join(folder, name)));
    if (found.length > 0) return { keys: found, from: `${item.name} ${item.version}` };
  }
  return undefined;
}
