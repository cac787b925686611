import type { BuildRule } from '../../contracts/rule.ts';
import type { LogSigns } from '../../failure/signs.ts';
import { folderOf } from '../../project/review/files.ts';
import { beside } from '../../project/review/traces.ts';
import { guest } from '../guest.ts';
import interpreted from '../interpreted.sh';
import build from './build.sh';
import prerequisites from './prerequisites.pl';

const log: LogSigns = {
  decisive: [['test-failed', /^Result: FAIL$/]],
  error: [
    ['too-old', /^error: the project requires (Perl) |^Perl v[\d.]+ required--this is only/],
    ['too-old', /^([\w:]+) version \S+ required--this is only version/],
    ['missing-header', /^Can't link\/include C library '([^']+\.h)'/],
    ['missing-library', /^Can't link\/include C library '([^']+)'/],
    ['missing-perl-module', /^MakeMaker FATAL: prerequisites not found/, { next: /^\s+(\S+) not installed/ }],
  ],
  trailer: /^error: \w+\.PL wrote no |^BEGIN failed--compilation aborted/,
};

export const perl: BuildRule = {
  name: 'perl',
  // Where both are, the second mostly stands in for the first.
  files: () => ['Build.PL', 'Makefile.PL'],
  isManifest: true,
  tools: () => ['command(perl)'],
  script: interpreted + guest('prerequisites.pl', prerequisites) + build,
  startsAfresh: true,
  test: 'perl_tests',
  readers: async (top, file) => (await import('./read.ts')).readersOf(top, file),
  wants: async (source, top, file) => (await import('./wants.ts')).wants(source, top, file),
  traces: {
    log,
    tools: [{ name: 'perl', words: /\b(Makefile|Build)\.PL\b/, reads: /^(Makefile|Build)\.PL$/, picked: true }],
    states: [
      {
        sign: /^(?!x?t\/)(.*\/)?Makefile$/,
        find: (path, files) =>
          /generated automatically by MakeMaker/.test(files.head(path, 512)) && files.has(`${path}.PL`)
            ? { paths: beside(path, 'Makefile Makefile.old MYMETA.json MYMETA.yml pm_to_blib blib') }
            : undefined,
      },
      {
        sign: /(^|\/)_build\/build_params$/,
        find: (path) => ({ paths: beside(folderOf(path), 'Build _build MYMETA.json MYMETA.yml blib') }),
      },
      {
        sign: /(^|\/)_build_params$/,
        find: (path) => ({ paths: beside(path, 'Build _build_params MYMETA.json MYMETA.yml blib') }),
      },
    ],
  },
};
