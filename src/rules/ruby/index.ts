import type { BuildRule } from '../../contracts/rule.ts';
import type { LogSigns } from '../../failure/signs.ts';
import { guest } from '../guest.ts';
import interpreted from '../interpreted.sh';
import { fileEnding } from '../pick.ts';
import build from './build.sh';
import install from './install.rb';

const log: LogSigns = {
  decisive: [['test-failed', /^\d+ (?:runs|tests|examples), .*\b[1-9]\d* (?:failures?|errors?)\b/]],
  error: [
    ['too-old', /^error: the project requires (Ruby) /],
    ['missing-gem', /cannot load such file -- (\w[\w-]*)\S* \(LoadError\)/],
    ['missing-gem', /Could not find '([\w.-]+)' \(.*\) (?:among|- did find)/],
    ['configure-failed', /^Invalid gemspec in \[/],
  ],
  suspect: [
    ['configure-failed', /^\S+:\d+:in '[^']*': .* \([A-Z][\w:]*\)$/, { reach: 60 }],
    ['missing-header', /^checking for (\S+\.h)\.\.\. no$/],
    ['missing-library', /^checking for \S+ in -l(\S+)\.\.\. no$/],
  ],
  trailer: /^\*\*\* extconf\.rb failed \*\*\*/,
};

export const ruby: BuildRule = {
  name: 'ruby',
  files: () => ['*.gemspec'],
  pick: fileEnding('.gemspec'),
  isManifest: true,
  tools: () => ['command(ruby)', 'command(gem)'],
  script: interpreted + guest('install.rb', install) + build,
  startsAfresh: true,
  test: 'ruby_tests',
  readers: async (top, file) => (await import('./read.ts')).readersOf(top, file),
  wants: async (source, top, file) => (await import('./read.ts')).wants(source, top, file),
  traces: { log, tools: [{ name: 'gem', words: /\b(gem|rake|bundle exec)\b/, reads: /\.gemspec$|^Rakefile$/ }] },
};
