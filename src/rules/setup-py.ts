import type { BuildRule } from '../contracts/rule.ts';
import { folderOf, nameOf } from '../project/review/files.ts';
import { upTo } from '../project/review/traces.ts';

export const setupPy: BuildRule = {
  name: 'python',
  files: () => ['setup.py'],
  traces: {
    tools: [
      {
        name: 'python',
        words: /setup\.py|pyproject|\bpip3?\b|-m build|py3?_build|pybuild/,
        reads: /^(setup\.(py|cfg)|(pyproject|hatch)\.toml|(hatch|pdm)_build\.py)$/,
        picked: true,
        states: [
          {
            sign: /^(src\/|lib\/)?[^/]+\.egg-info\/(PKG-INFO|SOURCES\.txt)$/,
            // An sdist needs the list of its files.
            find: (path, files) => (files.has('PKG-INFO') ? undefined : { paths: [folderOf(path)] }),
          },
          {
            sign: /^(build\/(lib|(lib\.|temp\.|bdist\.|scripts-)[^/]+)|\.pybuild)\//,
            find: (path, files) =>
              files.has('setup.py') || (files.has('pyproject.toml') && /\.(py|so|o)$/.test(nameOf(path)))
                ? { paths: [upTo(path, /^(\.pybuild|build\/[^/]+)/)] }
                : undefined,
          },
        ],
      },
    ],
    states: [
      { sign: /(^|\/)__pycache__\/[^/]+\.pyc$/, find: (path) => ({ paths: [folderOf(path)] }) },
      { sign: /\.py[co]$/, find: (path, files) => (files.has(path.slice(0, -1)) ? { paths: [path] } : undefined) },
    ],
  },
};
