import type { BuildRule } from '../contracts/rule.ts';
import build from './make.sh';
import makefiles from './makefiles.sh';

export const make: BuildRule = {
  name: 'make',
  files: () => ['Makefile'],
  script: makefiles + build,
  clues: [{ file: 'Makefile', rank: 80, patterns: { version: /^VERSION[ \t]*[:?]?=[ \t]*(\S+)/m } }],
};

/** The other names that make reads. They have a later place in the list. */
export const otherMake: BuildRule = { ...make, files: () => ['GNUmakefile', 'makefile'], clues: [] };
