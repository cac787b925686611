/** Renders a project's inferred description as an Arch package. Arch keeps a library and its headers in one. */
import type { Renderer, Version } from '../../../../contracts/about.ts';
import type { PlanOptions } from '../../../../contracts/format.ts';
import { plainVersion } from '../../../../text/version.ts';
import type { Triplet } from '../../../../triplet.ts';
import { PROVIDERS } from '../../providers.ts';
import { TOOLCHAIN, buildEnv, carchOf } from '../../syntax/makepkg.ts';
import { pacmanPreRelease, requirementsIn } from '../../syntax/srcinfo.ts';
import conventions from '../conventions.sh';
import { packageAction } from '../package-action.ts';

/** As Arch's guidelines for packages from git have it. */
export function pacmanVersion({ release, after }: Version): string {
  return (pacmanPreRelease(release) ?? plainVersion(release)) + (after ? `.r${after.commits}.g${after.id}` : '');
}

export function renderer(triplet: Triplet, { revision, debug }: PlanOptions): Renderer {
  return {
    sections: ['arch'],
    nameScope: 'inferred arch',
    toolchain: TOOLCHAIN,
    providers: PROVIDERS,
    assumesBase: false,
    conventions,
    env: buildEnv(),
    requirements: (text, file, line) => requirementsIn([text], file, line).map((one) => one.text),
    wrap: ({ about, licence, depends, strip }) =>
      packageAction({
        variables: {
          pkgname: [about.name],
          pkgver: [pacmanVersion(about.version)],
          pkgdesc: [about.summary.replace(/^\p{Ll}/u, (letter) => letter.toUpperCase())],
          url: about.homepage ? [about.homepage] : [],
          license: [about.license],
          depends: [...new Set([...depends.main, ...depends.development])],
        },
        files: {},
        revision,
        carch: carchOf(triplet),
        packager: about.maintainer,
        policy: { strip, debug, licence },
        inferred: true,
      }),
  };
}
