import type { Work } from '../../../../layers/work/work.ts';
import { MplayerError, hasCode } from '../../../../store/error.ts';
import type { ManagerContext } from '../../../contracts/manager.ts';
import { withoutCredentials } from '../../../net/url.ts';
import { badTriplet, tripletName } from '../../../triplet.ts';
import { inheritKeys } from './inherit-keys.ts';
import { noKey, ownKeys, sharedKeys } from './keys.ts';
import { NewIndex } from './new-index.ts';
import { isUnchecked, type DnfSetup } from './setup.ts';
import { cacheLists } from './solver/index.ts';

/**
 * Gives the release's repositories their keys, and returns those. They are tried on one package, so that a wrong key is
 * refused even where the store has the layers.
 */
async function trustRelease(work: Work, context: ManagerContext, setup: DnfSetup, index: NewIndex): Promise<Buffer[]> {
  const { triplet, vendor } = setup;
  const release = `${triplet.type} ${triplet.release}`;
  const sample = await index.sample(vendor.baseRequest[0]!);
  const use = async (keys: Buffer[]): Promise<Buffer[]> => {
    if (keys.length === 0) throw noKey(release, triplet.type, vendor.succession?.published);
    index.trust(keys);
    if (sample) await index.authenticate(sample);
    return keys;
  };
  const known = sharedKeys(context, setup);
  try {
    return await use(known);
  } catch (error) {
    const inherited = hasCode(error, 'no-keyring', 'bad-signature') && (await inheritKeys(work, context, setup));
    if (!inherited) throw error;
    const keys = await use([...known, ...inherited.keys]);
    context.warn(
      `The key of ${release} is newer than the known ones. It is taken from ${inherited.from}, which they signed.`,
    );
    return keys;
  }
}

export async function refresh(work: Work, context: ManagerContext, setup: DnfSetup): Promise<string> {
  const { triplet, vendor, extras } = setup;
  const index = new NewIndex(work, context, setup);
  if (!(await index.addRelease())) {
    const [first, ...others] = vendor.locations;
    throw badTriplet(
      `No ${tripletName(triplet)} at ${withoutCredentials(first!.release)}${others.length > 0 ? ', nor in the other folders where it could be' : ''}`,
      `Check the release and the architecture. A \`mirror: ${triplet.type} URL\` line names the folder that holds ${vendor.mirrorHolds}.`,
    );
  }
  const shared = await trustRelease(work, context, setup, index);

  for (const extra of extras) {
    const url = withoutCredentials(extra.url);
    const findKeys = async (): Promise<Buffer[]> =>
      isUnchecked(extra) ? [] : ((await ownKeys(work, context, extra)) ?? shared);
    if (!(await index.addExtra(extra, findKeys))) {
      throw new MplayerError('no-repository', `No repository at ${url}`, {
        hint: extra.name
          ? `Check the \`mirror: ${extra.name} URL\` line. It names the folder that holds the releases.`
          : 'Correct its repository: line. It names the folder that holds repodata/.',
      });
    }
    if (isUnchecked(extra)) context.warn(`Signatures of ${url} are not checked: its repository: line says so`);
  }
  if (extras.length > 0) await cacheLists(work, context, setup, index.path, vendor.baseRequest[0]!);
  return index.path;
}
