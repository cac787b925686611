import { dirname, join } from 'node:path';
import type { Project } from '../../../project/project.ts';
import { withPlainSpaces } from './spec-text.ts';

/** multipackager's list, then the places that other tools use. */
const SPEC_FOLDERS = ['rpmbuild/SPECS', 'RPM/SPECS', 'rpm/SPECS', 'rpmbuild', 'RPM', 'rpm', 'SPECS', '.'];

/** A macro may give the name, and even every tag. */
const RPM_SYNTAX = /^[ \t]*Name\s*:|^%(description|prep|changelog|files|global|define|include)\b/im;

export interface SpecFile {
  /** For messages. */
  path: string;
  text: string;
  /** The number of mplayer's own lines at its top. */
  addedLines?: number;
  /** The project's folders that may hold the spec's Source and Patch files. The last one wins. */
  sourceFolders: string[];
}

export function findSpec(project: Project, warn: (text: string) => void): SpecFile | undefined {
  for (const folder of SPEC_FOLDERS) {
    const [file, ...others] = project
      .list(folder)
      .filter((name) => /^[^.].*\.specs?$/s.test(name))
      .sort()
      .map((name) => join(folder, name))
      // In the top folder, the ending is also PyInstaller's.
      .filter((path) => project.has(path) && (folder !== '.' || RPM_SYNTAX.test(project.text(path))));
    if (!file) continue;
    if (others.length > 0) warn(`${project.path(file)} is used, and not ${others.join(', ')}`);
    const top = folder.endsWith('SPECS') ? dirname(folder) : folder;
    const text = withPlainSpaces(project.text(file));
    return {
      path: project.path(file),
      text: text.endsWith('\n') ? text : `${text}\n`,
      sourceFolders: [...new Set([top, folder, join(top, 'SOURCES')])].filter((path) => path !== '.'),
    };
  }
  return undefined;
}
