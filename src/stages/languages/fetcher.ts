/** Fetches a registry's files on the host. The store remembers each by its address, until it is collected. */
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import pLimit from 'p-limit';
import { keyOf, recipeOf } from '../../../layers/work/recipe.ts';
import type { Digest } from '../../../store/digest.ts';
import { MplayerError, hasCode } from '../../../store/error.ts';
import { readChunks } from '../../../store/files.ts';
import type { Item } from '../../contracts/language.ts';
import type { Address, Registry } from '../../contracts/registry.ts';
import type { Steps } from '../../engine/steps.ts';
import { download } from '../../net/download.ts';
import { sumOf } from '../../sums.ts';

const AT_ONCE = 8;

export class Fetcher {
  private readonly asked = new Map<string, Promise<Digest | undefined>>();
  /** By origin. To wait for a server that is gone would take as long for every file. */
  private readonly unreachable = new Map<string, MplayerError>();
  private readonly limit = pLimit(AT_ONCE);

  constructor(
    private readonly steps: Steps,
    private readonly registry: Registry,
    private readonly withCredentials: boolean,
  ) {}

  /** Returns its blob, or nothing when there is no such file. One that the store has with another `sum` is fetched again. */
  get(request: string, sum?: string): Promise<Digest | undefined> {
    if (!this.asked.has(request)) this.asked.set(request, this.fetch(request, sum));
    return this.asked.get(request)!;
  }

  /** Leaves out one that is not there. */
  async fill(folder: string, items: Item[]): Promise<void> {
    const all = await Promise.allSettled(items.map(({ url, sum }) => this.get(url!, sum)));
    for (const [place, one] of all.entries()) {
      if (one.status === 'rejected') throw one.reason;
      if (!one.value) continue;
      const file = join(folder, items[place]!.path);
      fs.mkdirSync(dirname(file), { recursive: true });
      fs.copyFileSync(this.steps.store.blobPath(one.value), file, fs.constants.COPYFILE_FICLONE);
    }
  }

  /** Waits for what a client has asked for and left. */
  async settle(): Promise<void> {
    await Promise.allSettled(this.asked.values());
  }

  private async fetch(request: string, sum?: string): Promise<Digest | undefined> {
    const { store } = this.steps;
    const address = this.registry.addressOf(request);
    if (!address) return undefined;
    const headers = this.withCredentials ? address.credentials : undefined;
    // What took credentials must not pass for a public file.
    const key = keyOf(recipeOf('fetched', [], { url: address.url, signedIn: !!headers }));
    const known = address.changes && !sum ? undefined : store.memo<Digest>(key);
    if (known && (sum ?? known) === known && store.hasBlob(known)) return known;

    const file = store.temporaryPath();
    const checksum = sum || !address.checksum ? undefined : this.get(address.checksum).catch(() => undefined);
    try {
      const digest = await this.limit(() => this.download(address, file, headers));
      if (!digest) return undefined;
      this.check(address, file, await checksum);
      store.putMemo(key, store.adoptBlob(file, digest));
      return digest;
    } finally {
      fs.rmSync(file, { force: true });
    }
  }

  private async download(
    { url, proxy }: Address,
    file: string,
    headers?: Record<string, string>,
  ): Promise<Digest | undefined> {
    const { signal, config } = this.steps.session;
    const { origin } = new URL(url);
    if (this.unreachable.has(origin)) throw this.unreachable.get(origin)!;
    try {
      return await download(url, file, {
        signal,
        timeoutMs: config.downloadTimeoutMs,
        headers,
        routeTo: () => ({ proxy }),
      });
    } catch (error) {
      if (!hasCode(error, 'download-failed')) throw error;
      const hints = [
        'Check the network, and your mirrors and credentials.',
        ...(process.env.SUDO_UID ? ['sudo drops variables, unless --preserve-env names them.'] : []),
        ...this.registry.withheld,
      ];
      const failure = new MplayerError('fetch-failed', (error as Error).message, { hint: hints.join(' ') });
      if (hasCode((error as Error).cause, 'stalled', 'ECONNREFUSED', 'ENOTFOUND', 'ETIMEDOUT'))
        this.unreachable.set(origin, failure);
      throw failure;
    }
  }

  private check({ url }: Address, file: string, checksum?: Digest): void {
    const said = checksum && fs.readFileSync(this.steps.store.blobPath(checksum), 'latin1');
    const stated = /\b[\da-f]{40}\b/.exec(said?.slice(0, 1000).toLowerCase() ?? '')?.[0];
    if (stated && stated !== sumOf('sha1', readChunks(file)))
      throw new MplayerError('wrong-checksum', `${url} does not have the SHA-1 that its server states`, {
        hint: 'Try again. If it stays so, the server or a mirror has a damaged file.',
      });
  }
}
