/** The .src.rpm that --source delivers. */
import { script } from '../../../../contracts/script.ts';
import type { SourceAction } from '../../../../contracts/source-package.ts';
import type { Triplet } from '../../../../triplet.ts';
import must from '../../../must.sh';
import tarball from '../../../tarball.sh';
import rpmOptions from '../../syntax/options.sh';
import { TOOLCHAIN, rpmEnv } from '../../syntax/target.ts';
import wrapped from './wrapped.sh';

/** Every builder has the rest of the toolchain. */
const COMPILERS = TOOLCHAIN.filter((name) => /^(gcc|make)/.test(name));

export function wrapSource(triplet: Triplet, depends: string[]): SourceAction {
  return {
    job: { script: script(must, tarball, rpmOptions, wrapped), args: [...COMPILERS, ...depends], env: rpmEnv(triplet) },
  };
}
