/** The .dsc that --source delivers. */
import { script } from '../../../../contracts/script.ts';
import type { SourceAction } from '../../../../contracts/source-package.ts';
import type { Triplet } from '../../../../triplet.ts';
import must from '../../../must.sh';
import tarball from '../../../tarball.sh';
import finish from '../../native/finish.sh';
import pack from './pack.sh';
import wrapped from './wrapped.sh';

const RULES = `#!/usr/bin/make -f
# debian/mplayer has the commands that build the project, and each package's list of files.

build build-arch build-indep: debian/tmp

debian/tmp:
\tbash debian/mplayer/build . mplayer-vendor debian/tmp

binary: binary-arch binary-indep

binary-arch: debian/tmp
\tbash debian/mplayer/pack @SPECIFIC@

binary-indep: debian/tmp
\tbash debian/mplayer/pack @INDEPENDENT@

clean:
\trm -rf debian/files debian/*.substvars $(addprefix debian/,tmp @SPECIFIC@ @INDEPENDENT@)

.NOTPARALLEL:
.PHONY: build build-arch build-indep binary binary-arch binary-indep clean
`;

export function wrapSource({ release }: Triplet, depends: string[]): SourceAction {
  return {
    job: {
      script: script(must, tarball, finish, wrapped),
      args: [release, depends.join(', ')],
      files: { rules: RULES, pack },
    },
  };
}
