import type { Action, Completion } from '../../../contracts/format.ts';
import { script } from '../../../contracts/script.ts';
import adjust from '../../../installed/adjust.sh';
import { PIECES } from '../../../installed/pieces.ts';
import rpmOptions from './options.sh';
import packScript from './pack.sh';
import scriptlets from './scriptlets.sh';

export const PACK = script(rpmOptions, adjust, scriptlets, packScript);

/** Every job that has PACK needs it. */
export const COMPLETION: Completion = {
  inputs: PIECES,
  run: async (root, built) => (await import('./complete.ts')).complete(root, built),
};

/** Wraps /install_root in an RPM. The spec has no build sections and no %files. */
export function packageAction(spec: string, fileName: string, env: Record<string, string>, revision: string): Action {
  return {
    job: { script: script(PACK, 'pack "$SPEC" "$1"'), args: [fileName], env, files: { 'package.spec': spec } },
    output: 'output',
    facts: { revision },
    completion: COMPLETION,
  };
}
