/** On a host without apt, debootstrap makes a first root. Its only use is to make the tools root the usual way. */
import { join } from 'node:path';
import { fileContent } from '../../../../layers/sandbox/job.ts';
import { findOrMake } from '../../../../layers/work/find-or-make.ts';
import { recipeOf } from '../../../../layers/work/recipe.ts';
import type { Made } from '../../../../layers/work/seal.ts';
import type { Work } from '../../../../layers/work/work.ts';
import { digestOf } from '../../../../store/digest.ts';
import { MplayerError } from '../../../../store/error.ts';
import { ROOTLESS } from '../../../../store/ids.ts';
import type { Layer } from '../../../../store/store.ts';
import type { ManagerWork } from '../../../contracts/manager.ts';
import { script } from '../../../contracts/script.ts';
import { proxyEnv, withoutCredentials } from '../../../net/url.ts';
import { tripletName } from '../../../triplet.ts';
import { binaryKeyring, readKeyring } from '../../keyrings.ts';
import { SEE_DOCTOR, newFolder, succeeds } from '../../manager-jobs.ts';
import { findMirror } from './probe.ts';
import { vendorKeyrings } from './refresh.ts';
import type { AptSetup } from './setup.ts';

/**
 * Without --force-check-gpg, debootstrap only warns when it cannot check a signature. An old one does not know the
 * release by name, but all releases use sid's script. It prints the mirror's address, credentials included.
 */
const SCRIPT = script(String.raw`
debootstrap --variant=minbase --arch="$1" --keyring="$FILES/keyring.gpg" --force-check-gpg \
  --include=ca-certificates,debian-archive-keyring,gpgv,mmdebstrap,mount \
  "$2" "$OUTPUT/root" "$MIRROR" sid 2>&1 | sed -u 's|://[^/ ]*@|://|g'
`);

const LEFT_OUT = [
  '(dev|proc|sys|run|tmp)/.+',
  'etc/(resolv\\.conf|hostname|apt/sources\\.list)',
  'var/(cache/apt/archives|lib/apt/lists|log)/.+',
];

/** No ref holds it: it is needed again only when the tools root is updated. */
export async function seedRoot(outer: ManagerWork, setup: AptSetup): Promise<Layer> {
  const { triplet } = setup;
  const keys = setup.keyrings.length > 0 ? setup.keyrings : vendorKeyrings(setup, outer).map(readKeyring);
  const keyring = Buffer.concat(keys.map(binaryKeyring));
  const mirrors = setup.vendor.mirrors.map(withoutCredentials);
  const recipe = recipeOf('seed', [], { triplet, script: SCRIPT, mirrors, keyring: digestOf(keyring) });

  async function make(own: Work): Promise<Made> {
    const work = { ...outer, ...own };
    const { url } = await findMirror(work, setup);
    const output = newFolder(work);
    const job = {
      script: SCRIPT,
      args: [triplet.architecture, triplet.release],
      files: { 'keyring.gpg': fileContent(keyring) },
      network: true,
      privileged: true,
    };
    // A user namespace cannot make devices. By this name of one, debootstrap does without.
    const container = ROOTLESS || work.bounds?.privateUsers ? 'lxc' : '';
    if (await succeeds(work, job, { output, onHost: true, hostEnv: { ...proxyEnv(), MIRROR: url, container } }))
      return { tree: join(output, 'root'), epoch: Math.floor(Date.now() / 1000), exclude: LEFT_OUT };
    if (/^E: .*(sign|key)/im.test(work.log.tail(20))) {
      throw new MplayerError('bad-signature', `${withoutCredentials(url)} failed its signature check, and is refused`, {
        hint: `Install a debian-archive-keyring that knows ${triplet.release}, or name one with \`keyring: debian FILE\`.`,
      });
    }
    throw new MplayerError('bootstrap-failed', 'debootstrap could not make the first root', { hint: SEE_DOCTOR });
  }
  const hooks = { signal: outer.signal, bounds: outer.bounds, onOutput: (text: string) => outer.log.write(text) };
  return (await findOrMake(outer.store, { recipe, make }, { ...hooks, triplet: tripletName(triplet) })).layer;
}
