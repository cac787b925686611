/** Reads a project as `Reader` does, for a command that has no store. Nothing is remembered, and no file is hashed. */
import { childOf, pathIn, toText, type Bytes } from '../../layers/tree/entry.ts';
import { namesIn } from '../../layers/tree/scan.ts';
import { lstat } from '../../store/files.ts';
import { gitViewOf } from './git/standing.ts';
import { HostFiles } from './host-files.ts';
import { MANIFEST_FILE, leftOutOf, type OutputNames } from './left-out.ts';
import type { Project } from './project.ts';
import type { Reader } from './reader.ts';
import type { SourceEntry } from './scan-source.ts';
import { SourceView } from './source-view.ts';

export async function storelessReader(
  project: Project,
  outputs: OutputNames[],
): Promise<Pick<Reader, 'study' | 'remember'> & { source: SourceView }> {
  const verdictOn = await leftOutOf(project, outputs);
  const [entries, marks]: [SourceEntry[], Bytes[]] = [[], []];
  function walk(folder: Bytes): void {
    for (const name of namesIn(project.folder, folder)) {
      const path = childOf(folder, name);
      const stats = lstat(pathIn(project.folder, path));
      if (name === '.git' || name === '.gitignore') marks.push(path);
      if (!stats || path === MANIFEST_FILE || verdictOn(toText(path), stats.isDirectory()) !== 'keep') continue;
      if (stats.isDirectory()) walk(path);
      else entries.push({ path, type: stats.isFile() ? 'file' : 'symlink', mode: stats.mode });
    }
  }
  walk('');
  const git = gitViewOf(new HostFiles(), project.folder, marks);
  const source = new SourceView(
    project,
    entries.filter(({ path }) => git.standingOf(path) !== 'ignored'),
  );
  return { source, remember: (_, __, answer) => answer(), study: (_, __, read) => read(source) };
}
