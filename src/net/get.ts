import { exchange, type Network, type Response } from '../../layers/http/exchange.ts';
import { StatusError, retrying } from '../../layers/http/retry.ts';
import { hasCode } from '../../store/error.ts';

const MAX_REDIRECTS = 8;
const ATTEMPTS = 5;
/** Of those, for a server that is not there or says nothing: waiting for it is slow, and another may be next. */
const ATTEMPTS_UNANSWERED = 3;
/** An attempt that continues a file, and gains something, counts against this instead. */
const MAX_RESUMES = 100;

/** Failures that another attempt would only repeat. */
const LASTING = [
  ...['refused', 'forbidden', 'ENOSPC', 'EDQUOT'],
  ...['ENOTFOUND', 'ENETUNREACH', 'DEPTH_ZERO_SELF_SIGNED_CERT', 'CERT_HAS_EXPIRED'],
];

/** Where the content goes. */
export interface Sink {
  readonly bytes: number;
  restart(): void;
  append(body: AsyncIterable<Buffer>): Promise<void>;
}

/** One file, over as many requests as it takes. */
class Transfer {
  /** What the answer that began the sink's content said of the whole. */
  private whole?: { length: number; validator?: string };
  private resumed = false;
  private resumes = 0;

  constructor(
    private readonly network: Network,
    private readonly sink: Sink,
    private readonly headersFor: (url: URL) => Record<string, string> | undefined,
  ) {}

  async attempt(url: URL): Promise<boolean> {
    for (;;) {
      const before = this.sink.bytes;
      this.resumed = false;
      try {
        return await this.follow(url, 0);
      } catch (error) {
        const gained = this.resumed && this.sink.bytes > before;
        if (!gained || hasCode(error, ...LASTING) || ++this.resumes > MAX_RESUMES) throw error;
      }
    }
  }

  private async follow(url: URL, redirects: number): Promise<boolean> {
    if (!/^https?:$/.test(url.protocol))
      throw Object.assign(new Error(`it redirects to a ${url.protocol} address`), { code: 'refused' });
    const range = this.rangeHeaders();
    const headers = { ...this.headersFor(url), ...range };
    const outcome = await exchange(this.network, { method: 'GET', url, headers }, async (response) => {
      const { status, headers: answer } = response;
      if (status === 200 || (range && [206, 416].includes(status))) return this.take(response);
      if (status === 404 || status === 410) return false;
      if (Math.floor(status / 100) === 3 && answer.location && redirects < MAX_REDIRECTS) return answer.location;
      throw new StatusError(response);
    });
    return typeof outcome === 'string' ? this.follow(new URL(outcome, url), redirects + 1) : outcome;
  }

  private rangeHeaders(): Record<string, string> | undefined {
    const { whole, sink } = this;
    if (!whole || sink.bytes === 0) return undefined;
    return { range: `bytes=${sink.bytes}-`, ...(whole.validator ? { 'if-range': whole.validator } : {}) };
  }

  private async take({ status, headers, body }: Response): Promise<true> {
    const { whole, sink } = this;
    const validator = headers.etag?.startsWith('"') ? headers.etag : headers['last-modified'];
    if (status === 200) {
      const length = Number(headers['content-length']);
      this.whole = length > 0 ? { length, validator } : undefined;
      sink.restart();
    } else {
      const [, start, length] = /^bytes (\d+)-\d+\/(\d+)$/.exec(headers['content-range'] ?? '')?.map(Number) ?? [];
      this.resumed =
        start === sink.bytes && length === whole!.length && (validator ?? whole!.validator) === whole!.validator;
      if (!this.resumed) {
        this.whole = undefined;
        throw new Error('it cannot be continued where it was cut');
      }
    }
    await sink.append(body);
    // A server may send less than the rest.
    if (this.resumed && sink.bytes < whole!.length) throw new Error('it was cut');
    return true;
  }
}

/**
 * Fills the sink with a URL's content, with bounded retries. Returns whether the server has such a file. No other
 * server gets the `headers`.
 */
export function get(url: string, network: Network, sink: Sink, headers?: Record<string, string>): Promise<boolean> {
  const transfer = new Transfer(network, sink, ({ origin }) => (origin === new URL(url).origin ? headers : undefined));
  let unanswered = 0;
  const mayPass = (error: Error): boolean =>
    !hasCode(error, ...LASTING) && !(hasCode(error, 'ECONNREFUSED', 'stalled') && ++unanswered >= ATTEMPTS_UNANSWERED);
  return retrying({ attempts: ATTEMPTS, firstPauseMs: 1000, mayPass, signal: network.signal }, () =>
    transfer.attempt(new URL(url)),
  );
}
