/** What `check` finds, of a folder or of package files. */
import { NOT_INSTALLED, TRIALS, type Check } from '../../check/trials/names.ts';
import type { TargetReport } from '../../stages/run.ts';

export type Target = TargetReport & { checks: Check[] };

/** Packages that were made together. */
export interface Build {
  name: string;
  /** The triplets on which it passes. */
  serves: string[];
}

export interface Findings {
  targets: Target[];
  builds: Build[];
}

export const passes = (checks: Check[]): boolean => checks.every(({ status }) => status !== 'failed');

/** The first trial says why none has run. */
export function untried(message: string, status: Check['status']): Check[] {
  const [first, ...later] = TRIALS;
  return [
    { name: first, status, message, cached: false, ms: 0 },
    ...later.map((name): Check => ({ name, status: 'skipped', message: NOT_INSTALLED, cached: false, ms: 0 })),
  ];
}
