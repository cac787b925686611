import type { Action } from '../../../contracts/format.ts';
import { script } from '../../../contracts/script.ts';
import adjust from '../../../package/adjust.sh';
import { PIECES } from '../../../package/pieces.ts';
import policyScript from '../../../package/policy.sh';
import { licenceFiles, policyEnv, type Policy } from '../../../package/policy.ts';
import { managesServices } from '../../../package/units.ts';
import warn from '../../../rules/warn.sh';
import must from '../../must.sh';
import rpmOptions from '../syntax/options.sh';
import packScript from './pack.sh';
import scriptlets from './scriptlets.sh';
import services from './services.sh';

export const PACK = script(must, rpmOptions, warn, adjust, policyScript, scriptlets, packScript);

export const SERVICES = script(services);

/** Wraps /install_root in an RPM. The spec has no build sections and no %files. Without a file name, it gets rpm's. */
export function packageAction(
  spec: string,
  fileName: string,
  env: Record<string, string>,
  revision: string,
  policy: Policy,
): Action {
  const wishes = { strip: policy.strip, services: managesServices(spec) ? undefined : SERVICES };
  return {
    job: {
      script: script(PACK, 'pack "$SPEC" "$1"'),
      args: [fileName],
      env: { ...env, ...policyEnv(policy) },
      files: { ...licenceFiles(policy.licence), 'package.spec': spec },
    },
    output: 'output',
    facts: { revision },
    completion: {
      inputs: [PIECES, wishes],
      async run(root, built) {
        const { complete, surveyOf } = await import('./complete.ts');
        return complete(surveyOf(root, built), wishes);
      },
    },
  };
}
