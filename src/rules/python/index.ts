import { needsOf } from '../../contracts/need.ts';
import type { BuildRule } from '../../contracts/rule.ts';
import type { Project } from '../../project/project.ts';
import { folderOf, nameOf } from '../../project/review/files.ts';
import { upTo } from '../../project/review/traces.ts';
import { OWN_SCRIPT, USE_INSTALLED } from '../script/index.ts';
import build from './build.sh';
import hashed from '../hashed.sh';
import test from '../languages/python/test.sh';

/** A setup.py says this when it needs files that only the makefile generates. */
const SENDS_TO_MAKE = /\b(use|run) ["'`]?make install["'`]? instead\b/i;

/** Many projects in other languages have a pyproject.toml for their tools. */
export function isPythonProject(files: Pick<Project, 'has' | 'text'>, top = ''): boolean {
  const says = (file: string, pattern: RegExp): boolean =>
    files.has(top + file) && pattern.test(files.text(top + file, true));
  if (says('setup.py', SENDS_TO_MAKE) && ['Makefile', 'makefile', 'GNUmakefile'].some((one) => files.has(top + one)))
    return false;
  return (
    files.has(`${top}setup.py`) ||
    says('pyproject.toml', /^[ \t]*\[\s*(project|build-system|tool\.(poetry|setuptools))\s*[\].]/m) ||
    (files.has(`${top}pyproject.toml`) && says('setup.cfg', /^\[metadata\]/m))
  );
}

export const python: BuildRule = {
  name: 'python',
  files: () => ['setup.py', 'pyproject.toml'],
  suits: isPythonProject,
  tools: (file) => [
    'pkgconfig(python3)',
    ...needsOf('python', ['setuptools', ...(file === 'pyproject.toml' ? ['build', 'installer', 'wheel'] : [])]),
  ],
  script: OWN_SCRIPT + hashed + build,
  test: USE_INSTALLED + test,
  async wants(source, top) {
    const from = top + (source.has(`${top}pyproject.toml`) ? 'pyproject.toml' : 'setup.py');
    const backend = top ? [] : await (await import('./wants.ts')).buildSystemRequires(source.project);
    // A setup.py that cannot compile its translations often goes on without them.
    const translates = source.matching(/\.po$/).length > 0;
    return [...needsOf('python', backend), ...needsOf('command', translates ? ['msgfmt'] : [])].map((need) => ({
      need,
      from,
    }));
  },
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
