import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Network } from '../../layers/http/exchange.ts';
import { finishDigest, type Digest } from '../../store/digest.ts';
import { MplayerError, hasCode } from '../../store/error.ts';
import { stat } from '../../store/files.ts';
import type { Sink } from './get.ts';
import { withoutCredentials } from './url.ts';

export interface DownloadOptions extends Pick<Network, 'signal' | 'timeoutMs' | 'routeTo'> {
  /** For the URL's own server, and none that it redirects to. */
  headers?: Record<string, string>;
  /** A longer file is refused. */
  maxBytes?: number;
}

class FileSink implements Sink {
  bytes = 0;
  hash = createHash('sha256');

  constructor(
    private readonly file: string,
    private readonly maxBytes: number,
  ) {}

  restart(): void {
    [this.bytes, this.hash] = [0, createHash('sha256')];
  }

  async append(body: AsyncIterable<Buffer>): Promise<void> {
    const fd = fs.openSync(this.file, this.bytes === 0 ? 'w' : 'a');
    try {
      for await (const chunk of body) {
        this.hash.update(chunk);
        // The digest of a file that is too long cannot match, which is how callers refuse it.
        if ((this.bytes += chunk.length) > this.maxBytes) break;
        fs.writeFileSync(fd, chunk);
      }
    } finally {
      fs.closeSync(fd);
    }
  }
}

/** Saves a URL to a file, with bounded retries. Returns its digest, or nothing when there is no such file. */
export async function download(url: string, file: string, options: DownloadOptions): Promise<Digest | undefined> {
  const sink = new FileSink(file, options.maxBytes ?? Infinity);
  try {
    if (url.startsWith('file:')) {
      if (!stat(fileURLToPath(url))?.isFile()) return undefined;
      await sink.append(fs.createReadStream(fileURLToPath(url)));
    } else if (!(await (await import('./get.ts')).get(url, options, sink, options.headers))) return undefined;
    return finishDigest(sink.hash);
  } catch (error) {
    options.signal?.throwIfAborted();
    if (hasCode(error, 'ENOSPC', 'EDQUOT')) throw error;
    const why = (error as Error).message || (error as NodeJS.ErrnoException).code;
    const proxy = options.routeTo?.(new URL(url)).proxy ?? (await import('proxy-from-env')).getProxyForUrl(url);
    const route = proxy && ` through the proxy ${withoutCredentials(proxy)}`;
    throw new MplayerError('download-failed', `Cannot download ${withoutCredentials(url)}${route}: ${why}`, {
      hint: 'Check the network, the proxy variables and the mirror: line of the configuration.',
      cause: error,
    });
  }
}
