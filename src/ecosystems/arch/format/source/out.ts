/** The PKGBUILD that --source delivers. */
import { script } from '../../../../contracts/script.ts';
import type { SourceAction } from '../../../../contracts/source-package.ts';
import type { Triplet } from '../../../../triplet.ts';
import tarball from '../../../tarball.sh';
import { ARCH_ENV, MAKEPKG, carchOf } from '../../syntax/makepkg.ts';
import recipe from '../../native/recipe.sh';
import wrapped from './wrapped.sh';

export function wrapSource(triplet: Triplet, depends: string[]): SourceAction {
  return {
    job: {
      script: script(MAKEPKG, tarball, recipe, wrapped),
      args: depends,
      env: { ...ARCH_ENV, CARCH: carchOf(triplet) },
    },
  };
}
