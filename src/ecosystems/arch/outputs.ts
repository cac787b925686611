import type { OutputNames } from '../../project/left-out.ts';
import { ANY, fileNames, namePattern } from '../../project/package-names.ts';
import type { Project } from '../../project/project.ts';
import { isPythonProject } from '../../rules/python/project.ts';

const VARIABLE = /\$\{(\w+)\}|\$(\w+)/g;

function packagesIn(project: Project): string[] {
  if (!project.has('PKGBUILD')) return [];
  const text = project.text('PKGBUILD', true).replace(/(^|\s)#.*|["']/g, '');
  const assignments = [...text.matchAll(/(?:^|[\s;])(\w+)\+?=(?:\(([^()]*)\)|([^\s;]*))/g)];
  const valuesOf = (wanted: string): string[] =>
    assignments.flatMap(([, name, list, word]) => (name === wanted && (list ?? word!).match(/\S+/g)) || []);
  return valuesOf('pkgname').map((name) => namePattern(name, VARIABLE, (variable) => valuesOf(variable)[0]));
}

export const outputs: OutputNames = {
  endings: ['.pkg.tar.xz', '.pkg.tar.zst'],
  source: /\.src\/(keys\/pgp\/)?[^/]+$/,
  namesIn: (project) =>
    fileNames(
      [...packagesIn(project), ...(isPythonProject(project) ? [`python-${ANY}`] : [])],
      String.raw`(-debug)?-[^-]+-[\d.]+-\w+\.pkg\.tar\.(xz|zst)`,
    ),
  index: /^mplayer\.|\.sig$/,
};
