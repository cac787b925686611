/**
 * One HTTP exchange, which is given up when it stalls or crawls. Downloads and registries both go through it.
 *
 * It is on node:http because the fetch of Node 20 takes neither a proxy nor a list of authorities, and because a
 * client's own timeouts go by the clock: they would blame the server for the seconds in which mplayer hashes a tree.
 */
import fs from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import { hasCode } from '../../store/error.ts';
import { agentFor, type Route } from './agent.ts';

export interface Network {
  signal?: AbortSignal;
  /** How long the other side may stay silent. */
  timeoutMs: number;
  /** After `timeoutMs`, a transfer that is slower on average is given up. */
  leastKibPerSecond?: number;
  routeTo?(url: URL): Route;
}

export interface Request {
  method: string;
  url: URL;
  headers?: Record<string, string>;
  /** The bytes, or the file that has them. */
  body?: Buffer | string;
  onBytes?: (soFar: number) => void;
}

export interface Response {
  status: number;
  headers: http.IncomingHttpHeaders;
  body: AsyncIterable<Buffer>;
}

const STALE = new Error('The connection had been closed');
const TICK_MS = 100;
/** A server may rehash and move a large upload before it answers. */
const UPLOAD_PATIENCE = 6;

/** It counts ticks, not time: while mplayer itself is busy, the other side is not to blame. */
function watchdog(
  { timeoutMs, leastKibPerSecond }: Network,
  giveUp: (why: string) => void,
): { moved(bytes: number): void; stop(): void } {
  let [elapsed, silent, total] = [0, 0, 0];
  const timer = setInterval(() => {
    if ((silent += TICK_MS) > timeoutMs) giveUp(`no answer for ${timeoutMs / 1000} s`);
    else if (leastKibPerSecond && (elapsed += TICK_MS) > timeoutMs + total / (leastKibPerSecond * 1.024))
      giveUp(`it is slower than ${leastKibPerSecond} KiB/s`);
  }, TICK_MS);
  return { moved: (bytes) => void ([silent, total] = [0, total + bytes]), stop: () => clearInterval(timer) };
}

/** Sends a request and passes the response to `use`. What is left of the response afterwards is dropped. */
export async function exchange<T>(
  network: Network,
  call: Request,
  use: (response: Response) => Promise<T>,
): Promise<T> {
  // While mplayer is busy, a server may close all the connections that are kept open. Each fails once, and is no fault.
  for (;;) {
    try {
      return await exchangeOnce(network, call, use);
    } catch (error) {
      if (error !== STALE) throw error;
    }
  }
}

async function exchangeOnce<T>(
  network: Network,
  { method, url, headers, body, onBytes }: Request,
  use: (response: Response) => Promise<T>,
): Promise<T> {
  const { signal } = network;
  signal?.throwIfAborted();
  const length = typeof body === 'string' ? fs.statSync(body).size : (body?.length ?? 0);
  const reads = method === 'GET' || method === 'HEAD';
  const request = (url.protocol === 'https:' ? https : http).request(url, {
    method,
    agent: agentFor(url, network.routeTo?.(url)),
    headers: { 'user-agent': 'mplayer', ...(reads ? {} : { 'content-length': length }), ...headers },
  });
  const answered = new Promise<http.IncomingMessage>((resolve, reject) =>
    // An error after the answer shows in its body, if it matters.
    request.on('error', reject).on('response', (answer) => resolve(answer.on('error', () => {}))),
  );
  let response: http.IncomingMessage | undefined;
  // A request that is destroyed says nothing until it has a socket, which a silent proxy never gives it.
  const fail = (error: Error): unknown => (response ? response.destroy(error) : request.emit('error', error));
  const timeoutMs = network.timeoutMs * (typeof body === 'string' ? UPLOAD_PATIENCE : 1);
  const watch = watchdog({ ...network, timeoutMs }, (why) => fail(Object.assign(new Error(why), { code: 'stalled' })));
  const abort = (): unknown => fail(signal!.reason as Error);
  signal?.addEventListener('abort', abort);
  const file = typeof body === 'string' ? fs.createReadStream(body, { highWaterMark: 1 << 18 }) : undefined;
  file?.on('error', fail).on('data', (chunk) => (watch.moved(chunk.length), onBytes?.(file.bytesRead)));
  async function* watched(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) yield (watch.moved(chunk.length), chunk);
  }
  try {
    if (file) file.pipe(request);
    else request.end(body);
    response = await answered;
    watch.moved(0);
    return await use({ status: response.statusCode!, headers: response.headers, body: watched(response) });
  } catch (error) {
    throw request.reusedSocket && !response && hasCode(error, 'ECONNRESET', 'EPIPE') ? STALE : error;
  } finally {
    signal?.removeEventListener('abort', abort);
    watch.stop();
    file?.destroy();
    if (response?.complete && request.writableFinished) response.resume();
    else request.destroy();
  }
}
