import type { BuildRule } from '../contracts/rule.ts';
import type { LogSigns } from '../failure/signs.ts';
import anyhow from './adaptive/make.sh';
import build from './make.sh';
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

export const make: BuildRule = {
  name: 'make',
  files: () => ['Makefile'],
  script: makefiles + build,
  system: 'make',
  adaptive: `${makefiles}${anyhow}make_anyhow`,
  wants: async (source, top) => (await import('./wants/make.ts')).wants(source, top),
  traces: {
    log,
    tools: [{ name: 'make', words: /\b(g?make|MAKE)\b|%\{?make_/, reads: /^(GNU)?[Mm]akefile$/, picked: true }],
  },
};

/** The other names that make reads. They have a later place in the list. */
export const otherMake: BuildRule = { ...make, files: () => ['GNUmakefile', 'makefile'], traces: {} };
