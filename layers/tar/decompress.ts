import fs from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { MplayerError } from '../../store/error.ts';
import { readStart, type FilePath } from '../../store/files.ts';
import { TOOL_ENV } from '../../store/tool.ts';
import { badTar } from './header.ts';

/** A part of a file is small as a rule, and thousands may be read in a row. */
const [CHUNK_BYTES, PART_CHUNK_BYTES] = [1 << 20, 16 << 10];

/** Node has gzip alone. The others are the host's programs, told by a file's first bytes. */
const PROGRAMS: [magic: RegExp, program: string][] = [
  [/^(fd377a585a00|5d0000)/, 'xz'],
  [/^(28b52ffd|5.2a4d18)/, 'zstd'],
  [/^425a683.314159265359/, 'bzip2'],
  [/^04224d18/, 'lz4'],
  [/^4c5a495001/, 'lzip'],
];

async function* gunzipped(source: fs.ReadStream): AsyncGenerator<Buffer> {
  try {
    yield* pipeline(source, createGunzip({ chunkSize: source.readableHighWaterMark }), () => {});
  } catch (error) {
    if (!String((error as NodeJS.ErrnoException).code).startsWith('Z_')) throw error;
    throw badTar(`it is damaged (${(error as Error).message})`);
  }
}

async function* throughProgram(program: string, source: fs.ReadStream): AsyncGenerator<Buffer> {
  const { execa } = await import('execa');
  const child = execa(program, ['-dc', ...(program === 'zstd' ? ['--long=31'] : [])], {
    input: source,
    env: TOOL_ENV,
    extendEnv: false,
    reject: false,
    buffer: { stdout: false, stderr: true },
  });
  try {
    yield* child.iterable({ binary: true }) as AsyncIterable<Buffer>;
    const { failed, code, stderr } = await child;
    if (code === 'ENOENT')
      throw new MplayerError('missing-tool', `Not installed: ${program}, which this archive needs`, {
        hint: `Install ${program}.`,
      });
    if (failed) throw badTar(`it is damaged (${stderr.trim().split('\n')[0]})`);
  } finally {
    child.kill();
  }
}

/** A file's content, or that of the bytes from `start` to `end`, decompressed if it is compressed. */
export async function* decompressed(file: FilePath, part?: { start: number; end: number }): AsyncGenerator<Buffer> {
  const magic = readStart(file, 10, part?.start).toString('hex');
  const program = PROGRAMS.find(([pattern]) => pattern.test(magic))?.[1];
  const source = fs.createReadStream(file, { highWaterMark: part ? PART_CHUNK_BYTES : CHUNK_BYTES, ...part });
  if (magic.startsWith('1f8b')) yield* gunzipped(source);
  else if (!program) yield* source;
  else
    for await (const chunk of throughProgram(program, source))
      yield Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
}
