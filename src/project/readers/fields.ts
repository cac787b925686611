import type { About } from '../../contracts/about.ts';

/** In place of a source, for a value that nothing gave. */
export const DEFAULT = 'a default';

export interface Fact {
  value: string;
  /** A file, or a few words. */
  from: string;
}

/** What a project's files tell. */
export type Facts = Partial<Record<keyof About, Fact>> & { name: Fact };
