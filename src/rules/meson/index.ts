import type { BuildRule } from '../../contracts/rule.ts';
import type { LogSigns } from '../../failure/signs.ts';
import { folderOf } from '../../project/review/files.ts';
import features from '../features/features.sh';
import build from './build.sh';

const log: LogSigns = {
  error: [
    ['missing-pkgconfig', /ERROR: Dependency "([^"]+)" not found/],
    ['too-old', /ERROR: Dependency lookup for (\S+) .*Invalid version/],
    ['too-old', /ERROR: (Meson) version is \S+ but project requires/],
    ['missing-command', /ERROR: Program '([^' ]+)[^']*' not found/],
    ['missing-command', /ERROR: Unknown compiler\(s\): \[\['([\w+-]+)'/],
    ['missing-pkgconfig', /error: Package '(\S+)' not found in specified Vala API directories/],
    ['missing-library', /ERROR: \S+ (?:shared or static )?library '([^']+)' not found/],
    ['missing-header', /ERROR: \S+ header '([^']+)' not (?:found|usable)/],
    ['configure-failed', /meson\.build:\d+:\d+: ERROR: /],
  ],
  survived: /^Build targets in project/,
};

export const meson: BuildRule = {
  name: 'meson',
  files: () => ['meson.build'],
  suits: (source, top) => !source.has(`${top}configure`),
  tools: () => ['command(meson)', 'command(ninja)'],
  script: features + build,
  test: 'meson test -C "$BUILD" --print-errorlogs --num-processes "$JOBS"',
  looker: async () => (await import('./looker.ts')).looker,
  wants: async (source, top) => (await import('./wants.ts')).wants(source, top),
  traces: {
    log,
    tools: [
      {
        name: 'meson',
        words: /meson/,
        reads: /^meson\.build$/,
        picked: true,
        states: [
          {
            sign: /.\/meson-private\/(coredata\.dat|cmd_line\.txt)$/,
            find: (path) => ({ buildFolder: folderOf(folderOf(path)) }),
          },
        ],
      },
    ],
  },
};
