/** A blueprint as the variables of a PKGBUILD. The package, the source package and `init` all have them from here. */
import type { Blueprint } from '../../../package/model.ts';
import type { About, Version } from '../../../project/readers/fields.ts';
import { plainVersion, spellPython } from '../../../text/version.ts';
import { pacmanPreRelease, type Variables } from '../syntax/srcinfo.ts';

/** What a PKGBUILD or stpacman.cfg says. */
export interface Own {
  variables: Variables;
  /** `install` and `changelog`, where there are such. */
  files: Record<string, string>;
  fileName?: string;
  packager?: string;
  /** Other packages may ask for a Python project without python-, as multipackager named it. */
  providesName?: boolean;
}

export type Project = Blueprint<Own>;

/** As Arch's guidelines for packages from git have it. */
function pacmanVersion({ release, after }: Version): string {
  return (pacmanPreRelease(release) ?? plainVersion(release)) + (after ? `.r${after.commits}.g${after.id}` : '');
}

export function variablesOf({ name, version, summary, homepage, license }: About): Variables {
  const said = {
    pkgname: name,
    pkgver: pacmanVersion(version),
    pkgdesc: summary.replace(/^\p{Ll}/u, (letter) => letter.toUpperCase()),
    url: homepage,
    license,
  };
  return Object.fromEntries(Object.entries(said).flatMap(([key, value]) => (value ? [[key, [value]]] : [])));
}

/** To pacman, letters right after a number mark a pre-release, and capitals come first. */
function pythonVariables({ about, spelling, own }: Project): Variables {
  const spelled = spellPython(about.version.release, ['', '.post', 'DEV']);
  const version = spelled.version.replace(/[^A-Za-z0-9.+~]+/g, '_');
  return {
    pkgname: [`python-${spelling}`],
    pkgver: [version],
    pkgdesc: [about.summary],
    ...(spelled.epoch && { epoch: [spelled.epoch] }),
    provides: [...own!.variables.provides!, ...(own!.providesName ? [`${spelling}=${version}`] : [])],
  };
}

/** All that do not depend on the files. */
export function describedBy(project: Project): Variables {
  const { origin, about, own, revision, depends, relations } = project;
  const epoch = origin !== 'file' && about.version.epoch;
  const given: Variables = {
    ...variablesOf(about),
    ...own?.variables,
    ...(origin === 'python' && pythonVariables(project)),
    ...(epoch && { epoch: [String(epoch)] }),
    pkgrel: [revision],
  };
  const { recommends, suggests, 'pre-depends': early, breaks, ...others } = relations;
  const added = {
    depends: [...early, ...depends.main, ...depends.development],
    optdepends: [...recommends, ...suggests],
    ...others,
    conflicts: [...others.conflicts, ...breaks],
  };
  const lists = Object.entries(added).map(([name, more]): [string, string[]] => [
    name,
    [...new Set([...(given[name] ?? []), ...more])],
  ]);
  return { ...given, ...Object.fromEntries(lists.filter(([name, all]) => all.length > 0 || name === 'depends')) };
}

/** For the blueprint that `groupsOf` gives a further package. The rest is the main one's. */
export const furtherVariables = (project: Project, name: string): Variables => ({
  ...describedBy({ ...project, origin: 'inferred', own: undefined }),
  pkgname: [name],
});

/** pacman matches any release where a relation names none. */
export function versionOf(project: Project): string {
  const { epoch: [epoch] = [], pkgver } = describedBy(project);
  return (epoch ? `${epoch}:` : '') + pkgver![0]!;
}
