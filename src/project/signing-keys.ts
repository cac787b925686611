/** The files that --sign-key has named. A store knows them by their content, so that no later run takes one for source. */
import { digestOf, type Digest } from '../../store/digest.ts';
import type { Store } from '../../store/store.ts';

const NOTE = 'signing key';

const idOf = (content: Digest): Digest => digestOf(`${content} ${NOTE}`);

/** The note outlasts gc, as that of an output does. */
export const noteSigningKey = (store: Store, content: Digest): void => store.noteOutput(idOf(content), NOTE);

export const isSigningKey = (store: Store, content: Digest): boolean => store.wroteOutput(idOf(content), NOTE);
