import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Network } from '../../layers/http/exchange.ts';
import { finishDigest, type Digest } from '../../store/digest.ts';
import { MplayerError, hasCode } from '../../store/error.ts';
import { stat } from '../../store/files.ts';
import { withoutCredentials } from './url.ts';

export interface DownloadOptions extends Pick<Network, 'signal' | 'timeoutMs'> {
  /** A longer file is refused. */
  maxBytes?: number;
}

async function save(body: AsyncIterable<Buffer>, file: string, maxBytes: number): Promise<Digest> {
  const hash = createHash('sha256');
  const fd = fs.openSync(file, 'w');
  try {
    let bytes = 0;
    for await (const chunk of body) {
      hash.update(chunk);
      // The digest of a file that is too long cannot match, which is how callers refuse it.
      if ((bytes += chunk.length) > maxBytes) break;
      fs.writeFileSync(fd, chunk);
    }
  } finally {
    fs.closeSync(fd);
  }
  return finishDigest(hash);
}

/** Saves a URL to a file, with bounded retries. Returns its digest, or nothing when there is no such file. */
export async function download(url: string, file: string, options: DownloadOptions): Promise<Digest | undefined> {
  const use = (body: AsyncIterable<Buffer>): Promise<Digest> => save(body, file, options.maxBytes ?? Infinity);
  try {
    if (!url.startsWith('file:')) return await (await import('./get.ts')).get(url, options, use);
    return stat(fileURLToPath(url))?.isFile() ? await use(fs.createReadStream(fileURLToPath(url))) : undefined;
  } catch (error) {
    options.signal?.throwIfAborted();
    if (hasCode(error, 'ENOSPC', 'EDQUOT')) throw error;
    const why = (error as Error).message || (error as NodeJS.ErrnoException).code;
    const proxy = (await import('proxy-from-env')).getProxyForUrl(url);
    const route = proxy && ` through the proxy ${withoutCredentials(proxy)}`;
    throw new MplayerError('download-failed', `Cannot download ${withoutCredentials(url)}${route}: ${why}`, {
      hint: 'Check the network, the proxy variables and the mirror: line of the configuration.',
      cause: error,
    });
  }
}
