/** What a PKGBUILD's text tells before makepkg has read it. */

const PACKS = /\bpackage\S{0,200}\s*\(\s*\)|\bfunction\s+package/;

/** Whether it has a source, and a function that packs. multipackager's have no source. */
export function buildsItsSource(text: string): boolean {
  const code = text.replace(/(^|\s)#.*/g, '$1');
  return /(^|[\s;])source(_\w+)?\+?=(\(\s*)?(?!""|'')[^\s()]/.test(code) && PACKS.test(code);
}

export const mayHaveFunctions = (text: string): boolean =>
  PACKS.test(text) || /\bfunction\s|^[ \t]*(source|\.)\s/m.test(text);

/** With the function's text, as far as its first closing brace at a line's end. */
const PKGVER = /^[ \t]*(function\s+pkgver\b|pkgver\s*\(\s*\))[^]*?((^|[\s;])\}[ \t]*$|(?![^]))/m;

/** What its pkgver() needs, if it has one. */
export function pkgverNeeds(text: string): 'checkout' | 'files' | undefined {
  const body = PKGVER.exec(text)?.[0];
  return body ? (/\b(git|hg|svn|bzr|fossil)\b/.test(body) ? 'checkout' : 'files') : undefined;
}
