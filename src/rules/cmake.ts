import { childOf, type Bytes } from '../../layers/tree/entry.ts';
import type { BuildRule } from '../contracts/rule.ts';
import { folderOf, type Files } from '../project/review/files.ts';
import { beside, upTo } from '../project/review/traces.ts';
import defaults from './adaptive/cmake.sh';
import build from './cmake.sh';

const inProject = (tail: string): RegExp => new RegExp(`^[ \\t]*project\\s*\\(${tail}`, 'im');

function cmakeFiles(path: Bytes, files: Files): Bytes[] {
  const generated = beside(path, 'Makefile build.ninja').filter((file) =>
    files.head(file, 64).startsWith('# CMAKE generated file'),
  );
  const names = 'CMakeCache.txt CMakeFiles cmake_install.cmake CTestTestfile.cmake install_manifest.txt';
  return [...generated, ...beside(path, `${names} .ninja_deps .ninja_log`)];
}

export const cmake: BuildRule = {
  name: 'cmake',
  files: () => ['CMakeLists.txt'],
  tools: ['command(cmake)'],
  script: build,
  system: 'cmake',
  adaptive: defaults + build,
  // Beside Automake's files, one that ignores the system's folders is there for Windows.
  suits: (source, top) =>
    !['configure.ac', 'Makefile.am'].every((file) => source.has(top + file)) ||
    source.text(`${top}CMakeLists.txt`).includes('GNUInstallDirs'),
  wants: async (source, top) => (await import('./wants/cmake.ts')).wants(source, top),
  clues: [
    {
      file: 'CMakeLists.txt',
      rank: 20,
      patterns: {
        name: inProject('\\s*"?([\\w.+-]+)'),
        version: inProject('[^)]*?\\bVERSION\\s+"?([\\w.]+)'),
        summary: inProject('[^)]*?\\bDESCRIPTION\\s+"([^"]+)"'),
        homepage: inProject('[^)]*?\\bHOMEPAGE_URL\\s+"?([^\\s")]+)'),
      },
    },
  ],
  traces: {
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
