/** Decides what is not part of a project's source. */
import { basename } from 'node:path';
import type { Ignore } from 'ignore';
import { MplayerError } from '../../store/error.ts';
import { lstat } from '../../store/files.ts';
import type { Project } from './project.ts';
import { SITE_RECORD, repositoryFiles, type IndexNames } from './repository-record.ts';

export const LOCK_FILE = 'mplayer.lock';
export const MANIFEST_FILE = 'mplayer.toml';
export const IGNORE_FILE = '.mplayerignore';

const VERSION_CONTROL = new Set(['.git', '.hg', '.svn', '.bzr', '_darcs', 'CVS']);

const UNFINISHED = /^\.mplayer-\w+\.tmp$/;

/** How to tell one ecosystem's outputs from the project's own files. */
export interface OutputNames extends IndexNames {
  /** Every output has one of these. They spare most files the patterns. */
  endings: string[];
  /** Matches the paths of what --source delivers. Only the store can tell such a file from one of the project's. */
  source: RegExp;
  /** The names that a build of this project gives, in any version and for any triplet. */
  namesIn(project: Project): RegExp[];
}

/**
 * `output` is for files that mplayer wrote: a folder that holds nothing else is left out with them. `package` is for a
 * package whose name does not show it to be the project's.
 */
export type Verdict = 'keep' | 'ignore' | 'output' | 'package';

/** A packaging file that cannot be read names no package. Its own format reports the fault. */
function ownNames(project: Project, output: OutputNames): RegExp[] {
  try {
    return output.namesIn(project);
  } catch (error) {
    if (error instanceof MplayerError) return [];
    throw error;
  }
}

/** Tells the project's own packages, with their SBOMs and signatures, from other people's. */
function packageFiles(project: Project, outputs: OutputNames[]): (path: string) => Verdict {
  const endings = ['.tmp', '.cdx.json', '.sig', ...outputs.flatMap(({ endings }) => endings)];
  const own = new Map<OutputNames, RegExp[]>();
  return (path) => {
    if (!endings.some((ending) => path.endsWith(ending))) return 'keep';
    const name = basename(path).replace(/\.(cdx\.json|sig)$/, '');
    if (UNFINISHED.test(name)) return 'output';
    const output = outputs.find(({ endings }) => endings.some((ending) => name.endsWith(ending)));
    if (!output) return 'keep';
    if (!own.has(output)) own.set(output, ownNames(project, output));
    return own.get(output)!.some((pattern) => pattern.test(name)) ? 'output' : 'package';
  };
}

export async function ignoreFileOf(project: Project): Promise<Ignore | undefined> {
  if (project.isReleased || !project.has(IGNORE_FILE)) return undefined;
  const { default: ignore } = await import('ignore');
  return ignore({ ignorecase: false, allowRelativePaths: true }).add(project.text(IGNORE_FILE));
}

export async function leftOutOf(
  project: Project,
  outputs: OutputNames[],
): Promise<(path: string, isFolder: boolean) => Verdict> {
  if (project.isReleased) return () => 'keep';
  const rules = await ignoreFileOf(project);
  const byName = packageFiles(project, outputs);
  const inRepository = repositoryFiles(project.folder, outputs);
  const verdictOn = (path: string, verdict = byName(path)): Verdict =>
    verdict === 'keep' && outputs.some(({ source }) => source.test(path)) ? 'package' : verdict;
  return (path, isFolder) => {
    const rule = rules?.test(isFolder ? `${path}/` : path);
    if (rule?.unignored) return 'keep';
    if (rule?.ignored || path === LOCK_FILE || VERSION_CONTROL.has(basename(path))) return 'ignore';
    if (isFolder) return lstat(project.path(`${path}/${SITE_RECORD}`)) ? 'ignore' : 'keep';
    return inRepository(path) ? 'output' : verdictOn(path);
  };
}

/** What stands for the part of a name that cannot be told from the text. */
export const ANY = '.+';

const quoted = (text: string): string => text.replace(/\W/g, '\\$&');

/** For a package's name, which its packaging file may spell with variables. `variable` finds a use of one, and has its name as the first group that matches. */
export function namePattern(text: string, variable?: RegExp, valueOf?: (name: string) => string | undefined): string {
  if (!variable) return quoted(text);
  const expand = (from: string): string =>
    from.slice(0, 256).replace(variable, (use, ...groups: unknown[]) => valueOf?.(String(groups.find(Boolean))) ?? use);
  const plain = expand(expand(expand(text)));
  const known = /^[\w@.+-]*/.exec(plain)![0];
  return quoted(known) + (known === plain ? '' : ANY);
}

/** Whole file names that start with one of the names. */
export function fileNames(names: string[], rest: string): RegExp[] {
  return names.length > 0 ? [new RegExp(`^(${names.join('|')})${rest}$`)] : [];
}
