import { needsOf } from '../contracts/need.ts';
import type { BuildRule } from '../contracts/rule.ts';
import build from './adaptive/python.sh';

export const pyproject: BuildRule = { name: 'python', files: () => ['pyproject.toml'] };

/** For a Python project that mplayer.toml describes. Any other is built with each format's own tools. */
export const wheel: BuildRule = {
  name: 'wheel',
  files: () => ['setup.py', 'pyproject.toml'],
  system: 'python',
  adaptive: build,
  suits: (source, top) =>
    source.has(`${top}setup.py`) ||
    /^[ \t]*\[\s*(project|build-system)\s*\]/m.test(source.text(`${top}pyproject.toml`)),
  async wants(source, top) {
    const from = top + (source.has(`${top}pyproject.toml`) ? 'pyproject.toml' : 'setup.py');
    const backend = top ? [] : await (await import('./wants/python.ts')).buildSystemRequires(source.project);
    const compiles = source.matching(/\.(c|cpp|pyx)$/).length > 0;
    const modules = needsOf('python', ['build', 'installer', 'setuptools', 'wheel', ...backend]);
    return [...modules, ...needsOf('pkgconfig', compiles ? ['python3'] : [])].map((need) => ({ need, from }));
  },
};
