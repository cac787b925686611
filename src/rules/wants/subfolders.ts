/** Follows a build file into the folders that it names, as CMake and meson do. */
import { posix } from 'node:path';
import type { Want } from '../../contracts/need.ts';
import type { SourceView } from '../../project/source-view.ts';

export const MOST_FILES = 100;

/** What the files of one name want, from that in `top` down. */
export function wantsBelow(
  source: SourceView,
  top: string,
  name: string,
  read: (file: string, text: string) => { wants: Want[]; folders: string[] },
): Want[] {
  const files = new Set([top + name]);
  const found: Want[] = [];
  for (const file of files) {
    const { wants, folders } = read(file, source.text(file));
    found.push(...wants);
    for (const folder of files.size < MOST_FILES ? folders : []) files.add(posix.join(file, '..', folder, name));
  }
  return found;
}
