/** What a Python project's build system needs before it can run. */
import type { Project } from '../../project/project.ts';
import { at, textsOf } from '../../project/manifests.ts';

async function pyprojectRequires(project: Project): Promise<string[]> {
  if (!project.has('pyproject.toml')) return [];
  const { tomlOf } = await import('../../project/toml.ts');
  return textsOf(
    at(tomlOf(project.text('pyproject.toml'), project.path('pyproject.toml')), 'build-system', 'requires'),
  );
}

/** setup.py cannot run until these are installed, so only a list that is written out in it can be known. */
function setupRequires(project: Project): string[] {
  if (!project.has('setup.py')) return [];
  const code = project.text('setup.py', true).replace(/(^|\s)#.*/g, '');
  const list = /\bsetup_requires\s*=\s*[[(]((?:[\s,]|"[^"\n]*"|'[^'\n]*'){0,2000})[\])]/.exec(code)?.[1] ?? '';
  const configured = /^setup_requires[ \t]*[=:](.*(?:\n[ \t].*)*)/m.exec(
    project.has('setup.cfg') ? project.text('setup.cfg') : '',
  );
  return [...[...list.matchAll(/(["'])(.*?)\1/g)].map((match) => match[2]!), ...(configured?.[1]!.split('\n') ?? [])];
}

/** The names of what `build-system.requires` and `setup_requires` list, as PyPI spells them, without versions. */
export async function buildSystemRequires(project: Project): Promise<string[]> {
  // A requirement with a marker is for another Python or another system more often than not.
  const names = [...(await pyprojectRequires(project)), ...setupRequires(project)]
    .filter((text) => !text.includes(';'))
    .flatMap((text) => /^[a-z0-9][\w.-]*/i.exec(text.trim())?.[0].toLowerCase().replace(/[_.]+/g, '-') ?? []);
  return [...new Set(names)];
}
