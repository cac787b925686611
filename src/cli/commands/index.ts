import type { Context, Result } from '../syntax/command.ts';

/** The code of each command in `syntax/commands.ts`. Only the one that was named is loaded. */
export const LOADERS: Record<string, () => Promise<{ run(context: Context): Promise<Result> }>> = {
  build: () => import('./build.ts'),
  inspect: () => import('./inspect.ts'),
  update: () => import('./update.ts'),
  gc: () => import('./gc.ts'),
  clearcache: () => import('./clearcache.ts'),
  shell: () => import('./shell.ts'),
  lock: () => import('./lock.ts'),
  reproduce: () => import('./reproduce.ts'),
  export: () => import('./export.ts'),
  import: () => import('./import.ts'),
  targets: () => import('./targets.ts'),
  verify: () => import('./verify.ts'),
  doctor: () => import('./doctor.ts'),
  init: () => import('./init.ts'),
  completion: () => import('./completion.ts'),
  manpage: () => import('./manpage.ts'),
};
