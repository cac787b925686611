import { normalize } from 'node:path';
import type { Project } from '../../../project/project.ts';
import { badInput } from '../../../text/read.ts';
import { PKGBUILD } from './read-pkgbuild.ts';
import type { Variables } from '../syntax/srcinfo.ts';

/** The files that `install` and `changelog` name, as text with LF: a script that was saved on Windows would not run. */
export function sideFiles(project: Project, variables: Variables): { name: string; path: string; text: string }[] {
  return ['install', 'changelog'].flatMap((name) =>
    (variables[name] ?? []).map((path) => {
      if (/^(\.\.)?\//.test(normalize(path)) || !project.has(path)) {
        const cause = `${name}=${path} names no file of the project`;
        throw badInput(project.path(PKGBUILD), undefined, cause, 'Put that file beside the PKGBUILD.');
      }
      return { name, path, text: project.text(path).replace(/(?<!\n)$/, '\n') };
    }),
  );
}
