/** The file in which --repo lists what it wrote in a folder. */
import fs from 'node:fs';
import { join } from 'node:path';
import type { Digest } from '../../store/digest.ts';
import { stat } from '../../store/files.ts';

export const RECORD = '.mplayer-repo.json';
export const PUBLIC_KEY = 'mplayer-key.asc';
/** By this file a folder is known as one that `mplayer publish` keeps. */
export const SITE_RECORD = 'mplayer-site.json';

/** One kind of package's index. */
export interface Indexed {
  files: Record<string, Digest>;
  /** What it lists. A record from before these were noted lists what the folder holds. */
  packages?: Record<string, Digest>;
  /** With it, the next index reads none of those again. */
  listing?: unknown;
  /** Its name for apt's pins. apt stops at a repository whose origin changes, so one that began without stays so. */
  origin?: string;
  /** Those that have delivered to it. */
  triplets?: string[];
}

/** What an ecosystem's index is made of. */
export interface IndexNames {
  /** The names that --repo may write, from the repository's top. */
  index: RegExp;
  /** The one folder that it makes there. */
  indexFolder?: string;
}

/** A path's parts: the repository's folder, and the name within that. */
function partsOf(path: string, kinds: IndexNames[]): [folder: string, name: string] {
  const names = path.split('/');
  const inner = names.splice(kinds.some(({ indexFolder }) => indexFolder && indexFolder === names.at(-2)) ? -2 : -1);
  return [names.map((name) => `${name}/`).join(''), inner.join('/')];
}

/** By the kind's name. A damaged record counts as none. */
export function readRecord(folder: string, kinds: IndexNames[]): Record<string, Indexed> {
  if (!stat(join(folder, RECORD))?.isFile()) return {};
  const text = fs.readFileSync(join(folder, RECORD), 'utf8');
  try {
    const record = JSON.parse(text) as Record<string, Indexed>;
    const names = Object.values(record).flatMap(({ files }) => Object.keys(files));
    // Anyone may have edited it, so no name may lead elsewhere.
    const isPlain = (name: string): boolean => partsOf(name, kinds)[0] === '' && /(^|\/)[^./][^/]*$/.test(name);
    const isSound = ({ origin = '', triplets = [] }: Indexed): boolean =>
      /^[\w@.+-]*$/.test(origin) && triplets.every((name) => typeof name === 'string');
    const isRecord = !Array.isArray(record) && typeof record === 'object' && Object.values(record).every(isSound);
    return isRecord && names.every(isPlain) ? record : {};
  } catch {
    return {};
  }
}

/** Tells whether a path in a project is a file that --repo wrote, which is no part of the source. */
export function repositoryFiles(project: string, kinds: IndexNames[]): (path: string) => boolean {
  const byFolder = new Map<string, Set<string>>();
  return (path) => {
    const [folder, name] = partsOf(path, kinds);
    if (name === RECORD) return true;
    if (name !== PUBLIC_KEY && !kinds.some(({ index }) => index.test(name))) return false;
    if (!byFolder.has(folder)) {
      const indexes = Object.values(readRecord(join(project, folder), kinds));
      byFolder.set(folder, new Set(indexes.flatMap(({ files }) => Object.keys(files))));
    }
    return byFolder.get(folder)!.has(name);
  };
}
