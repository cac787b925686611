import type { BuildRule } from '../contracts/rule.ts';
import build from './configure.sh';
import makefiles from './makefiles.sh';

export const configure: BuildRule = {
  name: 'configure',
  files: () => ['configure'],
  script: makefiles + build,
  clues: [
    {
      file: 'configure.ac',
      rank: 30,
      patterns: {
        name: /^AC_INIT\(\s*\[?(?:GNU )?([\w.+ -]+)\]?\s*,/m,
        version: /^AC_INIT\([^,]+,\s*\[?(\d[\w.+~-]*)/m,
      },
    },
  ],
};
