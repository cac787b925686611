/** As Debian's policies for Perl and Ruby have it. */
import { seriesOf, type Modules } from '../../contracts/modules.ts';

const lowered = (name: string): string => name.toLowerCase().replaceAll('_', '-');

export const MODULES: Modules = {
  perl: {
    nameOf: (library) => `lib${lowered(library).replace(/^lib|-perl$/g, '')}-perl`,
    // The name is not always that of Perl's version, and perl-base provides the earlier ones of its series too.
    abiOf: ({ textOf }) =>
      (/^Provides: .*\bperlapi-.*/m.exec(textOf('var/lib/dpkg/status'))?.[0].match(/perlapi-[\w.]+/g) ?? []).slice(-1),
  },
  ruby: {
    nameOf: (library) => `ruby-${lowered(library).replace(/^ruby-|-ruby$/g, '')}`,
    abiOf: ({ versionOf }) =>
      seriesOf(versionOf('ruby')).flatMap(([first, next]) => [`ruby (>= 1:${first}~)`, `ruby (<< 1:${next}~)`]),
  },
};
