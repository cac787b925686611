import { isUtf8 } from 'node:buffer';
import { fileContent, type FileContent } from '../../../../layers/sandbox/job.ts';
import { decodeText } from '../../../text/read.ts';

export const SCRIPTS = ['preinst', 'postinst', 'prerm', 'postrm', 'config'];
export const CONTROL_FILES = [...SCRIPTS, 'conffiles', 'triggers', 'templates', 'shlibs', 'symbols', 'clilibs'];

/** A script that was saved on Windows would not start. One that is a program, or has a payload, is left as it is. */
export function controlContent(bytes: Buffer, file: string): FileContent {
  const binary = bytes.subarray(2).includes(0) && bytes.subarray(0, 2).every((byte) => byte > 0 && byte < 0x80);
  if (binary) return fileContent(bytes);
  const ended = (text: string): string => (text === '' || text.endsWith('\n') ? text : `${text}\n`);
  if (isUtf8(bytes) || bytes.includes(0)) return ended(decodeText(bytes, file));
  // A script may name files or print text in its own code page.
  const lines = bytes
    .toString('latin1')
    .replace(/^(\xef\xbb\xbf)+/, '')
    .split('\n');
  return fileContent(Buffer.from(ended(lines.map((line) => line.replace(/\r{1,2}$/, '')).join('\n')), 'latin1'));
}
