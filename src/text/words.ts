/** Small pieces of wording. */

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`;
}

export function someOf(items: readonly string[], most = 8): string {
  return items.length <= most ? items.join(', ') : `${items.slice(0, most).join(', ')} and ${items.length - most} more`;
}

/** Quotes a word for a command that the user may paste into a shell. */
export function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

export function sortedSet(items: Iterable<string>): string[] {
  return [...new Set(items)].sort();
}

/** Those of /usr/etc, /usr/var and /usr/man that a makefile or a script spells out, outside its comments. */
export function foldersNamedIn(code: string): string[] {
  return sortedSet(code.replace(/#.*/g, '').match(/\/usr\/(etc|var|man)\b/g) ?? []);
}

/** For XML and HTML, between tags or in double quotes. */
export const escapeMarkup = (text: string): string =>
  text.replace(/[<>&"]|[\ufffe\uffff]/g, (mark) => `&#${mark > '\ufffd' ? 0xfffd : mark.charCodeAt(0)};`);

/** As a file has them, each with its line break. */
export const linesOf = (lines: string[]): string => lines.map((line) => `${line}\n`).join('');
