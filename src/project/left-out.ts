/** Decides what is not part of a project's source. */
import { basename } from 'node:path';
import { repositoryFiles } from '../build/handover/repository-record.ts';
import type { Project } from './project.ts';

export const LOCK_FILE = 'mplayer.lock';
const IGNORE_FILE = '.mplayerignore';

const VERSION_CONTROL = new Set(['.git', '.hg', '.svn', '.bzr', '_darcs', 'CVS']);

/** The names that mplayer gives its outputs, anywhere in the project. */
const OUTPUT_NAMES = [
  /-[a-z0-9.+]+_[^_]+-(debian|ubuntu)[\w.+~]+_[a-z0-9]+\.deb$/,
  /\.fedora\w+-[^-]+-[^-]+\.\w+\.rpm$/,
  /-[^-]+-[\d.]+-\w+\.pkg\.tar\.xz$/,
  /^\.mplayer-\w+\.tmp$/,
];

/** The native tools choose their own names. In the top folder and in a triplet's folder, any package is an output. */
const ANY_PACKAGE =
  /^((debian|ubuntu|fedora|arch)-[^/]+\/)?[^/]+(_[^_/]+_[a-z0-9]+\.(deb|udeb|ddeb|buildinfo|changes)|-[^-/]+\.\w+\.rpm|\.pkg\.tar\.zst)$/;

/** Elsewhere, packages may be test data, so only those with the project's own names are outputs. */
function ownNames(project: Project): string[] {
  const names = (file: string, pattern: RegExp): string[] =>
    project.has(file) ? [...project.text(file).matchAll(pattern)].map((match) => match[1]!) : [];
  const specs = ['.', 'rpm', 'RPM', 'rpmbuild']
    .flatMap((folder) => [folder, `${folder}/SPECS`])
    .flatMap((folder) =>
      project
        .list(folder)
        .filter((name) => /\.specs?$/.test(name))
        .map((name) => `${folder}/${name}`),
    );
  return [
    ...names('debian/control', /^(?:Package|Source):\s*(\S+)/gim),
    ...specs.flatMap((spec) => names(spec, /^Name:\s*([\w.+-]+)/gim)),
  ];
}

/** `output` is for files that mplayer wrote: a folder that holds nothing else is left out with them. */
export type Verdict = 'keep' | 'ignore' | 'output';

export async function leftOutOf(project: Project): Promise<(path: string, isFolder: boolean) => Verdict> {
  const rules = project.has(IGNORE_FILE)
    ? (await import('ignore')).default({ ignorecase: false, allowRelativePaths: true }).add(project.text(IGNORE_FILE))
    : undefined;
  let own: string[] | undefined;
  const isOutput = (path: string): boolean => {
    const name = basename(path);
    if (OUTPUT_NAMES.some((pattern) => pattern.test(name)) || ANY_PACKAGE.test(path)) return true;
    return (
      ANY_PACKAGE.test(name) &&
      (own ??= ownNames(project)).some((prefix) => name.startsWith(`${prefix}_`) || name.startsWith(`${prefix}-`))
    );
  };
  const inRepository = repositoryFiles(project.folder);
  return (path, isFolder) => {
    const rule = rules?.test(isFolder ? `${path}/` : path);
    if (rule?.unignored) return 'keep';
    if (rule?.ignored || path === LOCK_FILE || VERSION_CONTROL.has(basename(path))) return 'ignore';
    if (!isFolder && inRepository(path)) return 'output';
    const packageLike = !isFolder && /\.(u?d?deb|rpm|xz|zst|buildinfo|changes|tmp|json)$/.test(path);
    return packageLike && isOutput(path.replace(/\.cdx\.json$/, '')) ? 'output' : 'keep';
  };
}
