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

/**
 * A value without the comment that follows it, which starts at one of `marks` after a space. Quotes around the whole
 * value protect those, and stay.
 */
export function withoutComment(value: string, marks = '#'): string {
  const text = value.trim();
  const closing = /^["']/.test(text) ? Math.max(text.indexOf(text[0]!, 1), 0) : 0;
  const comment = text.slice(closing).search(new RegExp(`(^|\\s)[${marks}]`));
  return comment < 0 ? text : text.slice(0, closing + comment).trimEnd();
}

/** Whether it has CRLF or a byte-order mark. Judges by a file's start, which may be all of it. */
export function looksLikeWindowsText(start: Buffer): boolean {
  const hasMark = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/.test(start.toString('latin1', 0, 3));
  return hasMark || (start.includes('\r\n') && !start.includes(0));
}

/** A script with LF may hold a few carriage returns on purpose. `text` has one character for each byte. */
export function isSavedOnWindows(text: string): boolean {
  const count = (ending: string): number => text.split(ending).length - 1;
  return /^(\xef\xbb\xbf|[^\n]*\r\n)/.test(text) || count('\r\n') * 4 >= count('\n');
}

/** It is not decoded, so all its other bytes stay. */
export function withUnixLines(bytes: Buffer): Buffer {
  const text = bytes.toString('latin1');
  return Buffer.from(text.replace(/^(\xef\xbb\xbf)+/, '').replace(/\r{1,2}(\n|$)/g, '$1'), 'latin1');
}
