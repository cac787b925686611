import { preReleaseOf } from '../../../text/version.ts';

/**
 * A pre-release as pacman must have it, and nothing for another version. To pacman a tilde is a separator like any
 * other: only letters that follow a number directly sort before that number alone, and capitals come first.
 */
export function pacmanPreRelease(version: string): string | undefined {
  const found = preReleaseOf(version);
  return found && found.release + found.stages.map(({ text, early }) => (early ? text.toUpperCase() : text)).join('');
}
