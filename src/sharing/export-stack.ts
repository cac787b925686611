/** The forms in which a stack of layers leaves mplayer. */
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { compressTar } from '../../layers/oci/compress.ts';
import { isLayout } from '../../layers/oci/layout.ts';
import { parseLayout } from '../../layers/oci/reference.ts';
import { writeImage } from '../../layers/oci/write-image.ts';
import { flatten, withFlatTar } from '../../layers/sandbox/flatten.ts';
import type { Work } from '../../layers/work/work.ts';
import { MplayerError } from '../../store/error.ts';
import { flush, listFolder, lstat, stat } from '../../store/files.ts';
import { removeTree } from '../../store/remove.ts';
import type { Layer } from '../../store/store.ts';
import { runTool, findProgram } from '../../store/tool.ts';
import type { Session } from '../engine/session.ts';
import { handOver, inOutput, makeOutputFolder } from '../publish/folder.ts';
import { tripletName, type Triplet } from '../triplet.ts';
import { openImages } from './remote.ts';

export interface Exporter {
  path: string;
  /** An image's name in its layout. */
  tag?: string;
  write(session: Session, work: Work, triplet: Triplet, stack: Layer[]): Promise<void>;
}

/** By a file's ending: the host's program, and the ending that it adds. */
const COMPRESSORS: [RegExp, program: string, ending: string][] = [
  [/\.t?xz$/, 'xz', '.xz'],
  [/\.t?zst$/, 'zstd', '.zst'],
  [/\.t?bz2$/, 'bzip2', '.bz2'],
];

function inTheWay(path: string, what: string, hint: string): MplayerError {
  return new MplayerError('bad-output', `${path} exists, and is ${what}`, { hint, usage: true });
}

function isFree(path: string): boolean {
  return !lstat(path) || (stat(path)?.isDirectory() === true && listFolder(path).length === 0);
}

/** What `fill` leaves in a private folder beside `path` takes its place in one step. */
async function appear(path: string, fill: (temporary: string) => Promise<string>): Promise<void> {
  makeOutputFolder(dirname(path));
  const folder = join(dirname(path), `.mplayer-${randomBytes(8).toString('hex')}.tmp`);
  fs.mkdirSync(folder, 0o700);
  try {
    fs.renameSync(await inOutput(path, () => fill(join(folder, 'root'))), path);
  } finally {
    await removeTree(folder);
  }
}

function oci(output: string): Exporter {
  const reference = parseLayout(output.replace(/^oci:/, ''));
  const { folder: path, tag = 'latest' } = reference;
  if (!isFree(path) && !isLayout(path)) throw inTheWay(path, 'not an OCI layout', 'Name a new folder, or a layout.');
  return {
    path,
    tag,
    async write(session, work, triplet, stack) {
      const labels = { 'org.opencontainers.image.title': tripletName(triplet) };
      await writeImage(work, stack, await openImages(reference, session), {
        tag,
        architecture: triplet.architecture,
        labels,
      });
    },
  };
}

function tar(output: string, force: boolean): Exporter {
  const path = resolve(output);
  if (lstat(path) && !lstat(path)!.isFile()) throw inTheWay(path, 'not a regular file', 'Name a new file.');
  if (lstat(path) && !force) throw inTheWay(path, 'kept', 'Name a new file, or replace it with --force.');
  const [, program, ending = ''] = COMPRESSORS.find(([pattern]) => pattern.test(path)) ?? [];
  if (program && !findProgram(program))
    throw new MplayerError('missing-tool', `Not installed: ${program}`, {
      hint: 'Install it, or name a .tar.gz file.',
    });
  const fill = async (work: Work, stack: Layer[], file: string): Promise<string> => {
    await withFlatTar<unknown>(work, stack, (chunks) =>
      /\.t?gz$/.test(path)
        ? compressTar(chunks, file, work.signal)
        : pipeline(Readable.from(chunks), fs.createWriteStream(file, { flags: 'wx' }), { signal: work.signal }),
    );
    if (program) await runTool(program, ['--quiet', '--', file]);
    flush(file + ending);
    handOver(file + ending);
    return file + ending;
  };
  return { path, write: (_, work, __, stack) => appear(path, (file) => fill(work, stack, file)) };
}

function dir(output: string): Exporter {
  if (!isFree(output)) throw inTheWay(resolve(output), 'not an empty folder', 'Name a new folder.');
  const path = stat(output) ? fs.realpathSync(output) : resolve(output);
  return { path, write: (_, work, __, stack) => appear(path, (root) => flatten(work, stack, root).then(() => root)) };
}

/** Each checks its output before any work is done. */
export const EXPORTERS: Record<string, (output: string, force: boolean) => Exporter> = { oci, tar, dir };
