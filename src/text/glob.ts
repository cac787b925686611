import picomatch from 'picomatch';

/**
 * For a glob that people write. picomatch would take parentheses, bars and quotes as a regular expression's, and never
 * returns from a run of backslashes at the end, so it gets each of these by its number.
 */
export function globMatcher(glob: string, options: picomatch.PicomatchOptions): (path: string) => boolean {
  const plain = glob.replace(/[()|"\\+]/g, (char) => `\\x${char.charCodeAt(0).toString(16)}`);
  const isMatch = picomatch(plain, { ...options, nonegate: true, posix: true, fastpaths: false });
  return (path) => isMatch(path);
}
