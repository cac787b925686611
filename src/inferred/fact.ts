import type { About } from '../contracts/about.ts';

export interface Fact {
  value: string;
  /** A file, or a few words. */
  from: string;
}

/** What a project's files tell. */
export type Facts = Partial<Record<keyof About, Fact>> & { name: Fact };
