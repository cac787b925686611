import type { Entry } from '../../layers/tree/entry.ts';
import { digestOf, type Digest } from '../../store/digest.ts';

/** All that counts of a source file. */
export interface SourceEntry extends Pick<Entry, 'path' | 'type' | 'mode' | 'target' | 'content'> {
  /** It is dated before the other files, so that a build which has a rule for it makes it again. */
  old?: true;
  /** In a source package, in seconds. */
  time?: number;
}

export const digestOfEntries = (entries: SourceEntry[]): Digest => digestOf(JSON.stringify(entries));
