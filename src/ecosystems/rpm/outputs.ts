import type { OutputNames } from '../../project/left-out.ts';
import { ANY, fileNames, namePattern } from '../../project/package-names.ts';
import type { Project } from '../../project/project.ts';
import { isPythonProject } from '../../rules/python/project.ts';

const MACRO = /%\{\??(\w+)\}|%(\w+)/g;
const VERSION = String.raw`-[^-]+-[^-]+\.\w+\.rpm`;

function specsIn(project: Project): string[] {
  return ['.', 'rpm', 'RPM', 'rpmbuild']
    .flatMap((folder) => [folder, `${folder}/SPECS`])
    .flatMap((folder) => project.list(folder).map((name) => `${folder}/${name}`))
    .filter((file) => /\.specs?$/.test(file) && project.has(file))
    .map((file) => project.text(file, true));
}

function packagesIn(spec: string): string[] {
  const name = /^[ \t]*Name\s*:\s*(\S+)/im.exec(spec)?.[1];
  if (!name) return [];
  const macros = new Map([...spec.matchAll(/^[ \t]*%(?:global|define)\s+(\w+)\s+(\S+)/gm)].map((m) => [m[1]!, m[2]!]));
  const others = [...spec.matchAll(/^[ \t]*%package\s+(-n\s+)?(\S+)/gm)].map(([, whole, word]) =>
    whole ? word! : `${name}-${word}`,
  );
  macros.set('name', name);
  return [name, ...others].map((text) => namePattern(text, MACRO, (macro) => macros.get(macro)));
}

export function outputsFor(types: string[]): OutputNames {
  const delivered = String.raw`\.(${types.join('|')})\w+${VERSION}`;

  function namesFrom(spec: string): RegExp[] {
    const names = packagesIn(spec);
    // A spec that repacks its vendor's package has an input of its own name.
    const repacks = /^[ \t]*Source\d*\s*:.*\.rpm\s*$/im.test(spec);
    return [...fileNames(names, delivered), ...fileNames(repacks ? [] : names, `(-debuginfo|-debugsource)?${VERSION}`)];
  }

  return {
    endings: ['.rpm'],
    source: /\.src\.rpm$/,
    namesIn: (project) => [
      ...specsIn(project).flatMap(namesFrom),
      ...fileNames(isPythonProject(project) ? [ANY] : [], delivered),
    ],
    index: /^repodata\//,
    indexFolder: 'repodata',
  };
}
