/** As Fedora's guidelines for Perl and Ruby have it. */
import type { Modules } from '../../contracts/modules.ts';

export const MODULES: Modules = {
  perl: {
    nameOf: (library) => `perl-${library}`,
    abiOf: ({ versionOf }) => [versionOf('perl-libs') ?? []].flat().map((one) => `perl(:MODULE_COMPAT_${one})`),
  },
  ruby: {
    nameOf: (library) => `rubygem-${library}`,
    // An extension links to libruby, whose soname has the series, and rpm requires that by itself.
    abiOf: () => [],
  },
};
