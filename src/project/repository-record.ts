/** The file in which --repo lists what it wrote in a folder. */
import fs from 'node:fs';
import { join } from 'node:path';
import type { Digest } from '../../store/digest.ts';
import { stat } from '../../store/files.ts';

export const RECORD = '.mplayer-repo.json';
export const PUBLIC_KEY = 'mplayer-key.asc';

/** One kind of package's index. */
export interface Indexed {
  /** The hash of what it was made from. */
  inputs: Digest;
  files: Record<string, Digest>;
}

/** The only names that are taken from a record, which anyone may have edited. */
const INDEX_FILE = /^(repodata\/)?[^./][^/]*$/;

/** By the kind's name. A damaged record counts as none. */
export function readRecord(folder: string): Record<string, Indexed> {
  if (!stat(join(folder, RECORD))?.isFile()) return {};
  const text = fs.readFileSync(join(folder, RECORD), 'utf8');
  try {
    const record = JSON.parse(text) as Record<string, Indexed>;
    const names = Object.values(record).flatMap(({ files }) => Object.keys(files));
    return !Array.isArray(record) && typeof record === 'object' && names.every((name) => INDEX_FILE.test(name))
      ? record
      : {};
  } catch {
    return {};
  }
}

/** Tells whether a path in a project is a file that --repo wrote, which is no part of the source. */
export function repositoryFiles(project: string, mayBeIndex: (name: string) => boolean): (path: string) => boolean {
  const byFolder = new Map<string, Set<string>>();
  return (path) => {
    const [, folder = '', name = ''] = /^(.*?\/)??((?:repodata\/)?[^/]*)$/s.exec(path)!;
    if (name === RECORD) return true;
    if (name !== PUBLIC_KEY && !mayBeIndex(name)) return false;
    if (!byFolder.has(folder)) {
      const indexes = Object.values(readRecord(join(project, folder)));
      byFolder.set(folder, new Set(indexes.flatMap(({ files }) => Object.keys(files))));
    }
    return byFolder.get(folder)!.has(name);
  };
}
