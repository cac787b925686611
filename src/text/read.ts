/** The one place where files that people type are read. */
import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import { MplayerError } from '../../store/error.ts';
import { withFile } from '../../store/files.ts';
import { formatSize } from './units.ts';

const MAX_BYTES = 8 << 20;

/** A fault in a file that the user wrote. */
export function badInput(
  file: string,
  line: number | undefined,
  cause: string,
  hint: string,
  usage = false,
): MplayerError {
  return new MplayerError('bad-input', `${file}${line ? `:${line}` : ''}: ${cause}`, { hint, usage });
}

export function notText(bytes: Buffer, file: string): MplayerError {
  const lines = bytes.toString('latin1').split('\n');
  return badInput(
    file,
    1 + lines.findIndex((line) => line.includes('\0') || !isUtf8(Buffer.from(line, 'latin1'))),
    'this is not UTF-8 text',
    'Save the file as UTF-8. From UTF-16 or Latin-1, say, `iconv -f UTF-16 -t UTF-8` or `iconv -f LATIN1 -t UTF-8` converts it.',
  );
}

/**
 * UTF-8 with any line ending, as text with LF and without byte-order marks. `lenient` is for a file that only gives
 * hints: each byte that is no UTF-8 becomes U+FFFD.
 */
export function decodeText(bytes: Buffer, file: string, lenient = false): string {
  let text: string;
  try {
    text = new TextDecoder('utf-8', { fatal: !lenient }).decode(bytes);
  } catch {
    throw notText(bytes, file);
  }
  if (text.includes('\0')) throw notText(bytes, file);
  const lines = text
    // A file that was converted to CRLF twice has two CRs before each LF.
    .replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)))
    // Files that were joined keep each part's mark.
    .replace(/^\uFEFF+/gm, '');
  // DOS ended a file with Ctrl-Z.
  return lines.endsWith('\x1a') ? lines.slice(0, -1) : lines;
}

function tooLarge(file: string): MplayerError {
  return badInput(
    file,
    undefined,
    `it is over the limit of ${formatSize(MAX_BYTES)}`,
    'Check that it is the right file.',
  );
}

export function readBytes(file: string): Buffer {
  const stats = fs.statSync(file);
  if (!stats.isFile()) throw badInput(file, undefined, 'this is not a regular file', 'Put a file there.');
  if (stats.size > MAX_BYTES) throw tooLarge(file);
  return fs.readFileSync(file);
}

export function readText(file: string): string {
  return decodeText(readBytes(file), file);
}

/** Reads a pipe or a device that was named on the command line, such as /dev/null or a shell's `<(…)`. */
export function readTextStream(file: string): string {
  const bytes = Buffer.allocUnsafe(MAX_BYTES + 1);
  let length = 0;
  withFile(file, 'r', (fd) => {
    for (let read = -1; read !== 0; length += read) read = fs.readSync(fd, bytes, length, bytes.length - length, null);
  });
  if (length > MAX_BYTES) throw tooLarge(file);
  return decodeText(bytes.subarray(0, length), file);
}
