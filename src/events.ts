import type { Difference } from '../layers/tree/manifest.ts';

/** One step of one triplet, as the JSON output has it. */
export interface StepReport {
  name: string;
  /** Null in a prediction, when they depend on a step that has not run. */
  key: string | null;
  digest: string | null;
  cached: boolean;
  ms: number;
  reason?: string;
  /** The remote cache that had it, for a hit that the store did not have. */
  from?: string;
  /** From `reproduce`. */
  identical?: boolean;
  differences?: Difference[];
  /** The two results that differ. The second stays until the next gc. */
  trees?: [string, string];
}

/** What a pass did to one path. `to` is where a file has moved, or where a link now leads. */
export interface Changed {
  pass: string;
  action: 'add' | 'remove' | 'move' | 'relink' | 'rewrite' | 'chmod' | 'chown';
  path: string;
  to?: string;
  reason: string;
}

/** What the core tells a reporter. */
export type Event = { triplet?: string } & (
  | { type: 'step-start'; name: string; reason: string }
  | { type: 'step-end'; step: StepReport }
  /** Work that takes a while: it gets a line of its own. */
  | { type: 'activity'; text: string }
  /** How far that work is. Only a terminal shows it. */
  | { type: 'progress'; text: string }
  | { type: 'output'; text: string }
  | { type: 'notice' | 'warning'; text: string }
  /** What the passes did to the installed files. */
  | { type: 'changes'; changes: Changed[] }
  | { type: 'target-end' }
);

export type Emit = (event: Event) => void;

export interface Reporter {
  emit: Emit;
  close(): void;
}
