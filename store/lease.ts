import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { ifPresent, listFolder, readTextIfPresent, withFile } from './files.ts';
import type { Layout } from './layout.ts';
import { removeTree } from './remove.ts';
import { tryLock } from './syscalls.ts';

/** What lies at such a path unlocked is a dead process's, and any collection deletes it. */
export const newLeasePath = (layout: Layout): string =>
  join(layout.leases, `${process.pid}-${randomBytes(6).toString('hex')}`);

/**
 * One process's hold on keys and digests, and the home of its temporary files.
 *
 * It is a folder that the process keeps locked, so it dies with the process, whatever its age or pid namespace.
 * It is created, extended and read only inside an index transaction. It needs no flush: a crash ends it anyway.
 */
export class Lease {
  private readonly folder: string;
  private readonly lock: number;
  private readonly held = new Set<string>();
  private temporaries = 0;

  constructor(layout: Layout) {
    this.folder = newLeasePath(layout);
    fs.mkdirSync(this.folder);
    this.lock = fs.openSync(this.folder, 'r');
    tryLock(this.lock);
  }

  hold(ids: string[]): void {
    const fresh = ids.filter((id) => !this.held.has(id));
    if (fresh.length === 0) return;
    fs.appendFileSync(join(this.folder, 'holds'), `\n${fresh.join('\n')}`);
    for (const id of fresh) this.held.add(id);
  }

  /** A path that nothing uses yet. */
  temporaryPath(): string {
    return join(this.folder, String(this.temporaries++));
  }

  abandon(): void {
    fs.rmSync(this.folder, { recursive: true });
  }

  async end(): Promise<void> {
    fs.rmSync(join(this.folder, 'holds'), { force: true });
    if (listFolder(this.folder).length === 0) fs.rmdirSync(this.folder);
    else await removeTree(this.folder);
    fs.closeSync(this.lock);
  }
}

export interface LeaseSurvey {
  /** What running processes hold. */
  held: string[];
  /** The folders of running processes, and of those that died. */
  live: string[];
  dead: string[];
}

export function surveyLeases(layout: Layout): LeaseSurvey {
  const folders = layout.list(layout.leases).map((name) => join(layout.leases, name));
  const dead = folders.filter((folder) => ifPresent(() => withFile(folder, 'r', tryLock)));
  const live = folders.filter((folder) => !dead.includes(folder));
  return { live, dead, held: live.flatMap((folder) => readTextIfPresent(join(folder, 'holds'))?.split('\n') ?? []) };
}
