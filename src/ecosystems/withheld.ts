/** Formats read some files on the host, beside the source. .mplayerignore keeps those out of a package too. */
import { normalize } from 'node:path';
import { IGNORE_FILE, ignoreFileOf } from '../project/left-out.ts';
import type { Project } from '../project/project.ts';
import { badInput } from '../text/read.ts';

/** Tells the files that it lists. Listing the `packaging` file too only says that a build needs none of its kind. */
export async function withheldBy(project: Project, packaging: string): Promise<(file: string) => boolean> {
  const rules = await ignoreFileOf(project);
  return (file) => rules !== undefined && rules.ignores(normalize(file)) && !rules.ignores(packaging);
}

/** For files that the packaging names, and so cannot do without. */
export async function requireAllowed(project: Project, packaging: string, files: string[]): Promise<void> {
  const file = files.find(await withheldBy(project, packaging));
  if (!file) return;
  const cause = `it puts ${file} in the package, and ${IGNORE_FILE} leaves that out`;
  throw badInput(project.path(packaging), undefined, cause, 'Take the file out of one of the two.');
}
