import type { BuildRule } from '../contracts/rule.ts';
import build from './configure.sh';

export const configure: BuildRule = {
  name: 'configure',
  files: () => ['configure'],
  script: build,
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
