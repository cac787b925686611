/** On a host without apt, debootstrap makes a first root. Its only use is to make the tools root the usual way. */
import fs from 'node:fs';
import { join } from 'node:path';
import { runHostJob } from '../../../../layers/sandbox/host-job.ts';
import { fileContent } from '../../../../layers/sandbox/job.ts';
import { findOrMake } from '../../../../layers/work/find-or-make.ts';
import { recipeOf } from '../../../../layers/work/recipe.ts';
import type { Made } from '../../../../layers/work/seal.ts';
import type { Work } from '../../../../layers/work/work.ts';
import { digestOf } from '../../../../store/digest.ts';
import { MplayerError } from '../../../../store/error.ts';
import { ROOTLESS } from '../../../../store/ids.ts';
import type { Layer } from '../../../../store/store.ts';
import { OUTPUT, type ManagerContext } from '../../../contracts/manager.ts';
import { script } from '../../../contracts/script.ts';
import { proxyEnv, withoutCredentials } from '../../../net/url.ts';
import { tripletName } from '../../../triplet.ts';
import { binaryKeyring, readKeyring } from '../../keyrings.ts';
import { findMirror } from './probe.ts';
import { vendorKeyrings } from './refresh.ts';
import seedScript from './seed.sh';
import type { AptSetup } from './setup.ts';

const SCRIPT = script(seedScript);

const LEFT_OUT = [
  '(dev|proc|sys|run|tmp)/.+',
  'etc/(resolv\\.conf|hostname|apt/sources\\.list)',
  'var/(cache/apt/archives|lib/apt/lists|log)/.+',
];

/** No ref holds it: it is needed again only when the tools root is updated. */
export async function seedRoot(outer: Work, context: ManagerContext, setup: AptSetup): Promise<Layer> {
  const { triplet } = setup;
  const keys = setup.keyrings.length > 0 ? setup.keyrings : vendorKeyrings(setup, context).map(readKeyring);
  const keyring = Buffer.concat(keys.map(binaryKeyring));
  const mirrors = setup.vendor.mirrors.map(withoutCredentials);
  const recipe = recipeOf('seed', [], { triplet, script: SCRIPT, mirrors, keyring: digestOf(keyring) });

  async function make(work: Work): Promise<Made> {
    const { url } = await findMirror(work, context, setup);
    const output = fs.mkdtempSync(join(work.folder, 'seed'));
    const job = {
      script: SCRIPT,
      args: [triplet.architecture, triplet.release],
      files: { 'keyring.gpg': fileContent(keyring) },
      network: true,
      privileged: true,
    };
    const binds = [{ host: output, guest: OUTPUT, writable: true }];
    // A user namespace cannot make devices. By this name of one, debootstrap does without.
    const container = ROOTLESS || work.bounds?.privateUsers ? 'lxc' : '';
    if ((await runHostJob(work, job, { binds, hostEnv: { ...proxyEnv(), MIRROR: url, container } })) === 0)
      return { tree: join(output, 'root'), epoch: Math.floor(Date.now() / 1000), exclude: LEFT_OUT };
    if (/^E: .*(sign|key)/im.test(work.log.tail(20))) {
      throw new MplayerError('bad-signature', `${withoutCredentials(url)} failed its signature check, and is refused`, {
        hint: `Install a debian-archive-keyring that knows ${triplet.release}, or name one with \`keyring: debian FILE\`.`,
      });
    }
    throw new MplayerError('bootstrap-failed', 'debootstrap could not make the first root', {
      hint: 'Read the log, and run `mplayer doctor`.',
    });
  }
  const hooks = { signal: outer.signal, bounds: outer.bounds, onOutput: (text: string) => outer.log.write(text) };
  return (await findOrMake(outer.store, { recipe, make }, { ...hooks, triplet: tripletName(triplet) })).layer;
}
