/** scripts/bundle.js sets it to a hash of the source. */
declare const MPLAYER_PROGRAM: string | undefined;

/** Tells one mplayer from another, for the reason of a miss. It is in no key. */
export const PROGRAM = typeof MPLAYER_PROGRAM === 'string' ? MPLAYER_PROGRAM : 'source';
