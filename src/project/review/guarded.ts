/** The files of a source that are not to leave the machine unnoticed. build/shipped looks for them in what does. */
import type { Bytes } from '../../../layers/tree/entry.ts';
import type { Digest } from '../../../store/digest.ts';
import type { Standing } from '../git/standing.ts';
import type { SourceEntry } from '../source-entry.ts';
import { THIRD_PARTY } from './files.ts';

/** A file that git ignores, or one that it does not track and that looks like a secret. */
export interface Guarded {
  path: Bytes;
  content: Digest;
  secret?: true;
  /** A file that is neither has the same content. */
  twin?: true;
}

/** `secretive` are the files that look like secrets. */
export function guardedAmong(
  entries: SourceEntry[],
  secretive: Set<Bytes>,
  standingOf: (path: Bytes) => Standing,
): Guarded[] {
  const isSecret = (path: Bytes): boolean =>
    secretive.has(path) && !THIRD_PARTY.test(path) && standingOf(path) !== 'tracked';
  const guarded = new Set(
    entries.filter(({ path, content }) => content && (isSecret(path) || standingOf(path) === 'ignored')),
  );
  const others = new Set(guarded.size > 0 ? entries.filter((one) => !guarded.has(one)).map((one) => one.content) : []);
  return [...guarded].map(({ path, content }) => ({
    path,
    content: content!,
    secret: isSecret(path) || undefined,
    twin: others.has(content) || undefined,
  }));
}
