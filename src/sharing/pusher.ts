/** Sends layers and memos to remote caches while the build goes on. */
import pLimit from 'p-limit';
import type { RemoteCache } from '../../layers/oci/remote-cache.ts';
import type { Key } from '../../store/digest.ts';
import { hasCode } from '../../store/error.ts';
import type { Layer } from '../../store/store.ts';
import type { Session } from '../engine/session.ts';
import { count } from '../text/words.ts';
import { Meter, type Remote } from './remote.ts';

export class Pusher {
  private readonly seen = new Set<string>();
  private readonly waiting: (() => Promise<void>)[] = [];
  private readonly running: Promise<unknown>[] = [];
  private readonly transfers = pLimit(4);
  private readonly meter: Meter;
  private readonly bugs: unknown[] = [];
  private pushed = 0;

  /** Unless it is `started`, nothing is sent before a layer has been made, so a cached build uses no network. */
  constructor(
    private readonly session: Session,
    private readonly remote: Remote,
    private started: boolean,
  ) {
    this.meter = new Meter('pushed', session.emit);
  }

  /** `bring` puts the layer on disk. `replace` is for one that was made again on request. */
  addLayer(layer: Layer, bring: () => Promise<true>, { made, replace }: { made: boolean; replace: boolean }): void {
    const { key, digest } = layer;
    this.started ||= made;
    this.add(key, async (cache) => {
      const again = this.remote.damaged.has(key);
      const isSame = async (): Promise<boolean> =>
        (await unless('remote-damaged', cache.findLayer(key)))?.digest === digest;
      if (!again && (await cache.has(key)) && (!replace || (await isSame()))) return;
      // A layer that another cache offered has to pass through the store.
      if (!(await unless('remote-lost', bring()))) return;
      await cache.pushLayer(layer, again, (soFar, total) => this.meter.moved(digest, soFar, total));
      this.pushed++;
    });
  }

  addMemo(key: Key, value: unknown): void {
    this.add(key, async (cache) => {
      if (this.remote.damaged.has(key) || !(await cache.has(key))) await cache.pushMemo(key, value);
    });
  }

  /** Waits for all that was added. */
  async finish(): Promise<void> {
    const { emit } = this.session;
    if (this.transfers.activeCount > 0) emit({ type: 'progress', text: `pushing to ${this.remote.name}` });
    await Promise.all(this.running);
    if (this.bugs.length > 0) throw this.bugs[0];
    if (this.pushed > 0) emit({ type: 'notice', text: `pushed ${count(this.pushed, 'layer')} to ${this.remote.name}` });
  }

  private add(key: Key, push: (cache: RemoteCache) => Promise<void>): void {
    // A layer that was taken for sound may have turned out damaged since, and been made here.
    const id = `${key} ${this.remote.damaged.has(key)}`;
    if (!this.seen.has(id)) this.waiting.push(() => this.remote.attempt('write', key, push));
    this.seen.add(id);
    for (const job of this.started ? this.waiting.splice(0) : [])
      this.running.push(this.transfers(job).catch((error: unknown) => this.bugs.push(error)));
  }
}

/** Nothing in place of that one failure. */
function unless<T>(code: string, work: Promise<T>): Promise<T | undefined> {
  return work.catch((error: unknown) => {
    if (hasCode(error, code)) return undefined;
    throw error;
  });
}
