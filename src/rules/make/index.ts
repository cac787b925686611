import type { BuildRule } from '../../contracts/rule.ts';
import type { LogSigns } from '../../failure/signs.ts';
import features from '../features/features.sh';
import place from '../place.sh';
import hashed from '../hashed.sh';
import build from './build.sh';
import makefiles from './makefiles.sh';

const log: LogSigns = {
  error: [
    ['missing-target', /^g?make\S*: \*\*\* No rule to make target '(?![\w-]*clean')([^']+)'/],
    ['syntax-error', /^([^\s:]+:\d+): \*\*\* missing separator/],
    ['configure-failed', /^[^\s:]+:\d+: \*\*\* /],
  ],
  trailer: /^g?make\S*: \*\*\* (?!No rule to make target '[\w-]*clean')/,
  survived: /^g?make\S*: .* \(ignored\)$/,
  waiting: /^g?make\S*: \*\*\* Waiting for unfinished jobs/,
};

/** Defines `make_and_install\nhash_byte_code`, and the functions that it uses. */
export const MAKE = features + place + makefiles + build;

export const make: BuildRule = {
  name: 'make',
  files: () => ['GNUmakefile', 'makefile', 'Makefile'],
  script: `${MAKE}${hashed}[ -n "\${RESUME-}" ] || make_clean\nmake_and_install`,
  test: 'make_tests',
  looker: async () => (await import('./looker.ts')).looker,
  wants: async (source, top) => (await import('./wants.ts')).wants(source, top),
  traces: {
    log,
    tools: [{ name: 'make', words: /\b(g?make|MAKE)\b|%\{?make_/, reads: /^(GNU)?[Mm]akefile$/, picked: true }],
  },
};
