/** A project's source, for those who read it to learn about the project. */
import { toText } from '../../layers/tree/entry.ts';
import { MplayerError, hasCode } from '../../store/error.ts';
import { lstat, readStart, stat } from '../../store/files.ts';
import type { Tree } from './manifests.ts';
import type { Project } from './project.ts';
import type { SourceEntry } from './scan-source.ts';

/** A longer file counts as empty. */
const MAX_BYTES = 2 << 20;

/** What is in these folders is rarely part of what a project installs. */
export const ASIDE =
  /(^|\/)(\.[^/]*|t|tests?|testing|testsuite|examples?|samples?|demos?|contrib|docs?|fuzz\w*|bench\w*|node_modules|third.?party|vendor|deps|external|subprojects)\//i;

export class SourceView {
  /** Of the files and the links. */
  readonly paths: string[];
  private readonly entries: Map<string, SourceEntry>;

  constructor(
    readonly project: Project,
    entries: SourceEntry[],
  ) {
    const files = entries.filter(({ type }) => type !== 'directory');
    this.entries = new Map(files.map((entry) => [toText(entry.path), entry]));
    this.paths = [...this.entries.keys()].sort();
  }

  /** Whether it is a file, or a link to one. */
  has(path: string): boolean {
    try {
      return this.entries.has(path) && this.project.has(path);
    } catch (error) {
      if (hasCode(error, 'ELOOP', 'ENAMETOOLONG')) return false;
      throw error;
    }
  }

  isExecutable(path: string): boolean {
    const entry = this.entries.get(path);
    return entry?.type === 'file' && (entry.mode & 0o100) !== 0;
  }

  /** A file's digest, or a link's target. */
  contentOf(path: string): string | undefined {
    const entry = this.entries.get(path);
    return entry?.content ?? entry?.target;
  }

  isLink(path: string): boolean {
    return lstat(this.project.path(path))?.isSymbolicLink() ?? false;
  }

  matching(pattern: RegExp): string[] {
    return this.paths.filter((path) => pattern.test(path));
  }

  /** The first 64 KiB. Empty for a link, which may lead out of the project. */
  head(path: string): string {
    if (!this.has(path) || this.isLink(path)) return '';
    return readStart(this.project.path(path), Math.min(stat(this.project.path(path))!.size, 1 << 16)).toString();
  }

  /** Empty for a file that is missing, large, or no text. A byte that is no UTF-8 becomes U+FFFD. */
  text(path: string): string {
    if (!this.has(path) || stat(this.project.path(path))!.size > MAX_BYTES) return '';
    try {
      return this.project.text(path, true);
    } catch (error) {
      if (error instanceof MplayerError) return '';
      throw error;
    }
  }
}

/** `more` are files that the project is taken to have. */
export function treeOf(source: SourceView, more: Record<string, string> = {}): Tree {
  const shown = (path: string): string => source.project.path(path);
  return {
    paths: [...new Set([...source.paths, ...Object.keys(more)])],
    has: (path) => Object.hasOwn(more, path) || source.has(path),
    shown,
    head: (path) => source.head(path),
    text: (path, lenient) => (Object.hasOwn(more, path) ? more[path]! : source.project.text(path, lenient)),
  };
}
