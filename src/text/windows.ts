/** Text as Windows' editors save it: with CRLF, or with a byte-order mark. */
const MARK = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/;

/** Judges by a file's start, which may be all of it. */
export function looksLikeWindowsText(start: Buffer): boolean {
  return MARK.test(start.toString('latin1', 0, 3)) || (start.includes('\r\n') && !start.includes(0));
}

/** With LF, and with no mark. UTF-16 becomes UTF-8, and every other code page stays. */
export function withUnixLines(bytes: Buffer): Buffer {
  const mark = bytes.length % 2 === 0 ? bytes.toString('hex', 0, 2) : '';
  const wide = mark === 'fffe' ? bytes : mark === 'feff' ? Buffer.from(bytes).swap16() : undefined;
  const text = (wide ? Buffer.from(wide.toString('utf16le')) : bytes).toString('latin1');
  return Buffer.from(text.replace(/^(\xef\xbb\xbf)+/, '').replace(/\r{1,2}(\n|$)/g, '$1'), 'latin1');
}
