/** Decides what is not part of a project's source. */
import { basename } from 'node:path';
import type { Project } from './project.ts';
import { repositoryFiles } from './repository-record.ts';

export const LOCK_FILE = 'mplayer.lock';
const IGNORE_FILE = '.mplayerignore';

const VERSION_CONTROL = new Set(['.git', '.hg', '.svn', '.bzr', '_darcs', 'CVS']);

const UNFINISHED = /^\.mplayer-\w+\.tmp$/;

/** How to tell one ecosystem's outputs from the project's own files. */
export interface OutputNames {
  /** Its distributions. The name of a triplet's folder starts with one. */
  types: string[];
  /** Every output has one of these. They spare most files the patterns. */
  endings: string[];
  /** The names that mplayer gives. They are outputs anywhere in the project. */
  delivered: RegExp;
  /** The names that the native tools give. They are outputs in the top folder and in a triplet's folder. */
  native: RegExp;
  /** The project's own packages. Elsewhere only they are outputs, since others may be test data. */
  namesIn(project: Project): string[];
  /** The names that --repo may write, from the repository's top. */
  index: RegExp;
}

/** `output` is for files that mplayer wrote: a folder that holds nothing else is left out with them. */
export type Verdict = 'keep' | 'ignore' | 'output';

/** Tells whether a path is that of a package that mplayer made, or of its SBOM. */
function packageFiles(project: Project, outputs: OutputNames[]): (path: string) => boolean {
  const endings = ['.tmp', '.cdx.json', ...outputs.flatMap(({ endings }) => endings)];
  const nearTop = new RegExp(`^((${outputs.flatMap(({ types }) => types).join('|')})-[^/]+/)?[^/]+$`);
  let own: string[] | undefined;
  return (path) => {
    if (!endings.some((ending) => path.endsWith(ending))) return false;
    const name = basename(path).replace(/\.cdx\.json$/, '');
    if (UNFINISHED.test(name) || outputs.some(({ delivered }) => delivered.test(name))) return true;
    if (!outputs.some(({ native }) => native.test(name))) return false;
    if (nearTop.test(path)) return true;
    own ??= outputs.flatMap((names) => names.namesIn(project));
    return own.some((prefix) => name.startsWith(`${prefix}_`) || name.startsWith(`${prefix}-`));
  };
}

export async function leftOutOf(
  project: Project,
  outputs: OutputNames[],
): Promise<(path: string, isFolder: boolean) => Verdict> {
  const rules = project.has(IGNORE_FILE)
    ? (await import('ignore')).default({ ignorecase: false, allowRelativePaths: true }).add(project.text(IGNORE_FILE))
    : undefined;
  const isPackage = packageFiles(project, outputs);
  const inRepository = repositoryFiles(project.folder, (name) => outputs.some(({ index }) => index.test(name)));
  return (path, isFolder) => {
    const rule = rules?.test(isFolder ? `${path}/` : path);
    if (rule?.unignored) return 'keep';
    if (rule?.ignored || path === LOCK_FILE || VERSION_CONTROL.has(basename(path))) return 'ignore';
    return !isFolder && (inRepository(path) || isPackage(path)) ? 'output' : 'keep';
  };
}
