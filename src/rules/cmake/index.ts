import { childOf, type Bytes } from '../../../layers/tree/entry.ts';
import type { BuildRule } from '../../contracts/rule.ts';
import type { LogSigns, Row } from '../../failure/signs.ts';
import { folderOf, type Files } from '../../project/review/files.ts';
import { beside, upTo } from '../../project/review/traces.ts';
import features from '../features/features.sh';
import build from './build.sh';

function cmakeFiles(path: Bytes, files: Files): Bytes[] {
  const generated = beside(path, 'Makefile build.ninja').filter((file) =>
    files.head(file, 64).startsWith('# CMAKE generated file'),
  );
  const names = 'CMakeCache.txt CMakeFiles cmake_install.cmake CTestTestfile.cmake install_manifest.txt';
  return [...generated, ...beside(path, `${names} .ninja_deps .ninja_log`)];
}

/** CMake's error says which command failed, and its next line what that looked for. */
const SEARCHES = Object.entries({
  program: 'missing-command',
  library: 'missing-library',
  path: 'missing-header',
} as const).map(([what, kind]): Row => [
  kind,
  new RegExp(`^CMake Error .*\\(find_${what}\\):$`),
  { next: /following \w+: ([^\s,]+)/ },
]);

const log: LogSigns = {
  error: [...SEARCHES, ['configure-failed', /^CMake Error\b/]],
  suspect: [
    ['too-old', /^ +Could NOT find (\S+): Found unsuitable version/],
    ['too-old', /^ +(CMake) \S+ or higher is required/],
    ['missing-cmake-package', /^ +Could NOT find ([\w.+-]+)/],
    ['missing-cmake-package', /^ +Could not find a package configuration file provided by "([^"]+)"/],
  ],
  survived: /^-- Build files have been written/,
  unfinished: /^CMake Error.*:$/,
};

export const cmake: BuildRule = {
  name: 'cmake',
  files: () => ['CMakeLists.txt'],
  tools: () => ['command(cmake)'],
  script: features + build,
  test: 'ctest --output-on-failure -j"$JOBS" --no-tests=error',
  looker: async () => (await import('./looker.ts')).looker,
  wants: async (source, top) => (await import('./wants.ts')).wants(source, top),
  traces: {
    log,
    tools: [
      {
        name: 'cmake',
        words: /cmake|CMakeLists/,
        reads: /^CMakeLists\.txt$/,
        picked: true,
        states: [
          {
            sign: /(^|\/)(CMakeCache\.txt|cmake_install\.cmake)$/,
            find(path, files) {
              const folder = folderOf(path);
              if (files.has(childOf(folder, 'CMakeLists.txt')) || !folder) return { paths: cmakeFiles(path, files) };
              return files.has(childOf(folder, 'CMakeCache.txt')) ? { buildFolder: folder } : undefined;
            },
          },
          { sign: /(^|\/)CMakeFiles\//, find: (path) => ({ paths: [upTo(path, /^((.*?\/)??CMakeFiles)\//s)] }) },
        ],
      },
    ],
  },
};
