import { STOCK, type Language } from '../../contracts/language.ts';
import type { BuildRule } from '../../contracts/rule.ts';
import place from '../place.sh';
import died from '../languages/died.sh';
import programs from '../languages/programs.sh';
import build from './build.sh';
import test from './test.sh';

const language: Language = {
  name: 'go',
  title: 'Go',
  compiler: 'go',
  commands: ['go'],
  fetchesFrom: '1.21',
  marks: /(^|\/)go\.(mod|work|sum)$/,
  distributed: '/usr/share/gocode/src',
  read: async (tree, use, architecture) => (await import('./read.ts')).read(tree, use, architecture),
  client: async () => (await import('./client.ts')).client,
  settings: async (user) => (await import('./settings.ts')).settingsOf(user),
};

/** As prelude.sh and client.ts name them. */
export const RELINKS = { file: 'go-links', cache: `${STOCK}/go/cache` };

export const go: BuildRule = {
  name: 'go',
  files: () => ['go.work', 'go.mod'],
  script: place + programs + died + build,
  test,
  embeds: async (source, top) => (await import('./embeds.ts')).embedsIn(source, top),
  language,
  traces: {
    log: {
      decisive: [['test-failed', /^--- FAIL: \S/]],
      error: [['compile-error', /^(\S+\.go:\d+):\d+: (?!fatal error)/]],
    },
    tools: [
      {
        name: 'go',
        language: 'go',
        words: /\b(go|GO|GO_?(CMD|BIN|EXE))\W{1,3}(build|install|mod|run|generate)\b|%\{?gobuild/,
        reads: /^(go\.mod|(main|root|.*version.*)\.go)$/,
      },
    ],
  },
};
