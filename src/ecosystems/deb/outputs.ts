import type { OutputNames } from '../../project/left-out.ts';
import { ANY, fileNames, namePattern } from '../../project/package-names.ts';
import type { Project } from '../../project/project.ts';
import { isPythonProject } from '../../rules/python/project.ts';

export function outputsFor(types: string[]): OutputNames {
  const anyType = `(${types.join('|')})`;
  const delivered = String.raw`-[a-z0-9.+]+_[^_]+-${anyType}[\w.+~]+_[a-z0-9]+\.deb`;
  const native = String.raw`(-dbgsym)?_[^_]+_[a-z0-9]+\.(deb|udeb|ddeb|buildinfo|changes)`;

  function namesFrom(project: Project, folder: string): RegExp[] {
    const control = `${folder}/control`;
    const names = project.matches(control, /^(?:Package|Source)\s*:\s*(\S+)/gim);
    const isSourceTree = project.has(`${folder}/rules`) && project.matches(control, /^(Version)\s*:/gim).length === 0;
    const patterns = names.map((name) => namePattern(name.toLowerCase()));
    return [...fileNames(patterns, delivered), ...fileNames(isSourceTree ? patterns : [], native)];
  }

  return {
    endings: ['deb', '.buildinfo', '.changes'],
    source: /_[^/]*\.(dsc|diff\.gz|tar\.\w+(\.asc)?)$|_source\.changes$/,
    namesIn: (project) => [
      ...project
        .list('.')
        .filter((name) => new RegExp(`^${anyType}(32|64)?$`, 'i').test(name))
        .flatMap((folder) => namesFrom(project, folder)),
      // Only its own code knows a Python project's name.
      ...fileNames(isPythonProject(project) ? [ANY] : [], delivered),
    ],
    index: /^(Packages|InRelease|Release)/,
  };
}
