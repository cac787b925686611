/** The copy of a project's files that becomes its source layer. */
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { pathIn } from '../../../layers/tree/entry.ts';
import { pacer } from '../../../layers/tree/pacer.ts';
import { finishDigest } from '../../../store/digest.ts';
import { hasCode } from '../../../store/error.ts';
import { readChunks, withFile } from '../../../store/files.ts';
import type { Project } from '../../project/project.ts';
import type { SourceEntry } from '../../project/source-entry.ts';
import type { SourceFiles } from '../../project/source-files.ts';
import { withUnixLines } from '../../text/windows.ts';

/** Some archives keep times to two seconds. */
const OLD_BY_SECONDS = 2;

function copyFile(from: Buffer, to: Buffer, clean: boolean): SourceEntry['content'] {
  const hash = createHash('sha256');
  withFile(to, 'wx', (fd) => {
    for (const chunk of clean ? [withUnixLines(Buffer.concat([...readChunks(from)]))] : readChunks(from)) {
      hash.update(chunk);
      fs.writeFileSync(fd, chunk);
    }
  });
  return finishDigest(hash);
}

/** Copies the source, and returns the entries of the copy: a file may have changed or gone since the scan. */
export async function snapshot(
  project: Project,
  { entries, cleaned }: Pick<SourceFiles, 'entries' | 'cleaned'>,
  root: string,
  epoch: number,
  signal?: AbortSignal,
): Promise<SourceEntry[]> {
  fs.mkdirSync(root, { recursive: true });
  const copied: SourceEntry[] = [];
  const toClean = new Map(cleaned);
  const pace = pacer(signal);
  for (const entry of entries) {
    await pace();
    const to = pathIn(root, entry.path);
    try {
      if (entry.type === 'directory') fs.mkdirSync(to);
      if (entry.type === 'symlink') fs.symlinkSync(Buffer.from(entry.target!, 'latin1'), to);
      copied.push(
        entry.type === 'file'
          ? { ...entry, content: copyFile(pathIn(project.folder, entry.path), to, toClean.has(entry.path)) }
          : entry,
      );
      if (entry.type === 'file') fs.chmodSync(to, entry.mode);
    } catch (error) {
      if (!hasCode(error, 'ENOENT', 'ELOOP', 'EISDIR', 'ENOTDIR')) throw error;
      fs.rmSync(to, { force: true });
    }
  }
  for (const { path, old } of [...copied, { path: '', old: false }]) {
    const time = old ? Math.max(epoch - OLD_BY_SECONDS, 0) : epoch;
    fs.lutimesSync(pathIn(root, path), time, time);
  }
  return copied;
}
