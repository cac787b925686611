/** What a Python project needs: by stpacman.cfg, and by its build system. */
import type { Requirement } from '../../../../contracts/request.ts';
import type { Project } from '../../../../project/project.ts';
import { forRule } from '../../../../rules/index.ts';
import { buildSystemRequires } from '../../../../rules/wants/python.ts';
import { iniSection } from '../../../../rules/python/settings.ts';
import { dependencyName, requirementsIn } from '../../syntax/srcinfo.ts';

const FILE = 'stpacman.cfg';
const KEYS = ['depends', 'makedepends', 'provides', 'conflicts', 'replaces'] as const;

/** Arch puts python- before every name of PyPI but these. */
const UNPREFIXED = ['cython', 'meson', 'meson-python', 'cmake', 'ninja', 'pybind11', 'sip', 'pyqt-builder'];

export type PythonLists = Record<(typeof KEYS)[number], Requirement[]>;

export function pythonTools(project: Project): Requirement[] {
  const [file, names] = project.has('setup.py')
    ? ['setup.py', []]
    : ['pyproject.toml', ['build', 'installer', 'wheel']];
  return forRule(file, ['python', ...['setuptools', ...names].map((name) => `python-${name}`)]);
}

export function stpacmanLists(project: Project, warn: (text: string) => void): PythonLists {
  const section = iniSection(project, FILE, 'default', [...KEYS], warn);
  const lists = KEYS.map((key) => {
    const { value = '', line } = section.get(key) ?? {};
    return [key, requirementsIn([value.replace(/(^|\s)[#;].*|["']/g, ' ')], project.path(FILE), line)];
  });
  return Object.fromEntries(lists) as PythonLists;
}

/** A declared package whose name ends like a module's is taken to be that module. */
export async function buildSystemNeeds(project: Project, declared: Requirement[]): Promise<Requirement[]> {
  const isDeclared = (name: string): boolean => declared.some(({ text }) => dependencyName(text).endsWith(name));
  return (await buildSystemRequires(project))
    .filter((name) => !isDeclared(name))
    .map((name) => ({
      text: UNPREFIXED.includes(name) || name.startsWith('python-') ? name : `python-${name}`,
      from: `the build system of ${project.folder}`,
      replaceable: true,
    }));
}
