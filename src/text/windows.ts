/** Scripts as Windows' editors save them: with CRLF, or with a byte-order mark. They are not decoded, so all other bytes stay. */

/** Judges by a file's start, which may be all of it. */
export function looksLikeWindowsText(start: Buffer): boolean {
  const hasMark = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/.test(start.toString('latin1', 0, 3));
  return hasMark || (start.includes('\r\n') && !start.includes(0));
}

/** A script with LF may hold a few carriage returns on purpose. `text` has one character for each byte. */
export function isSavedOnWindows(text: string): boolean {
  const count = (ending: string): number => text.split(ending).length - 1;
  return /^(\xef\xbb\xbf|[^\n]*\r\n)/.test(text) || count('\r\n') * 4 >= count('\n');
}

export function withUnixLines(bytes: Buffer): Buffer {
  const text = bytes.toString('latin1');
  return Buffer.from(text.replace(/^(\xef\xbb\xbf)+/, '').replace(/\r{1,2}(\n|$)/g, '$1'), 'latin1');
}
