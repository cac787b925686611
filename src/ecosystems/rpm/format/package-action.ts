import type { Action } from '../../../contracts/format.ts';
import { script } from '../../../contracts/script.ts';
import rpmOptions from './options.sh';
import packScript from './pack.sh';

export const PACK = script(rpmOptions, packScript);

/** Wraps /install_root in an RPM. The spec has no build sections and no %files. */
export function packageAction(spec: string, fileName: string, env: Record<string, string>, revision: string): Action {
  return {
    job: { script: script(PACK, 'pack "$SPEC" "$1"'), args: [fileName], env, files: { 'package.spec': spec } },
    output: 'output',
    facts: { revision },
  };
}
