import { fileContent, type FileContent } from '../../../../layers/sandbox/job.ts';
import { notText, isSavedOnWindows, withUnixLines } from '../../../text/read.ts';

export const SCRIPTS = ['preinst', 'postinst', 'prerm', 'postrm', 'config'];
export const CONTROL_FILES = [...SCRIPTS, 'conffiles', 'triggers', 'templates', 'shlibs', 'symbols', 'clilibs'];

/**
 * A script that was saved on Windows would not start. It is not decoded: it may name files in its own code page, and
 * one that is a program, or has a payload, is left as it is.
 */
export function controlContent(bytes: Buffer, file: string): FileContent {
  const text = bytes.toString('latin1');
  const isProgram = /^(#!|.ELF)/s.test(text);
  if (text.includes('\0') && !isProgram) throw notText(bytes, file);
  if (text.includes('\0') || (isProgram && !isSavedOnWindows(text) && /[\x80-\xff]/.test(text)))
    return fileContent(bytes);
  const lines = withUnixLines(bytes).toString('latin1');
  const ended = lines.includes('\n') ? lines : lines.replaceAll('\r', '\n');
  return fileContent(Buffer.from(ended.replace(/(?<=[^\n])$/, '\n'), 'latin1'));
}
