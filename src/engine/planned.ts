/** A step's result is a layer or, in a prediction, one that is not made yet. */
import { digestOf, type Digest, type Key } from '../../store/digest.ts';
import type { Layer } from '../../store/store.ts';

/** It has no files and no date. Recipes can name it, so that the steps above it can be explained. */
export interface Unmade {
  readonly unmade: true;
  readonly key: Key;
  /** A stand-in that no tree has. */
  readonly digest: Digest;
}

export type Planned = Layer | Unmade;

/** Ends the part of a prediction that needs something which only a build would make. */
export class NotMade extends Error {
  /** `why` is for a cause that is not an earlier step. */
  constructor(readonly why?: string) {
    super(why ?? 'A layer is not made yet');
  }
}

export function unmade(key: Key): Unmade {
  return { unmade: true, key, digest: digestOf(`unmade ${key}`) };
}

export function isMade(layer: Planned): layer is Layer {
  return !('unmade' in layer);
}

/** For work that reads the layers' files. */
export function made(layer: Planned): Layer {
  if (isMade(layer)) return layer;
  throw new NotMade();
}
