import { exchange, type Network } from '../../layers/http/exchange.ts';
import { StatusError, retrying } from '../../layers/http/retry.ts';
import { hasCode } from '../../store/error.ts';

const MAX_REDIRECTS = 8;

/** Failures that another attempt would only repeat. */
const LASTING = [
  ...['refused', 'forbidden', 'ENOSPC', 'EDQUOT'],
  ...['ENOTFOUND', 'ENETUNREACH', 'DEPTH_ZERO_SELF_SIGNED_CERT', 'CERT_HAS_EXPIRED'],
];

type Use<T> = (body: AsyncIterable<Buffer>) => Promise<T>;

async function follow<T>(url: URL, network: Network, use: Use<T>, redirects: number): Promise<T | undefined> {
  if (!/^https?:$/.test(url.protocol))
    throw Object.assign(new Error(`it redirects to a ${url.protocol} address`), { code: 'refused' });
  const { value, location } = await exchange(network, { method: 'GET', url }, async (response) => {
    const { status, headers, body } = response;
    if (status === 200) return { value: await use(body) };
    if (status === 404 || status === 410) return {};
    if (Math.floor(status / 100) === 3 && headers.location && redirects < MAX_REDIRECTS)
      return { location: headers.location };
    throw new StatusError(response);
  });
  return location ? follow(new URL(location, url), network, use, redirects + 1) : value;
}

/** Passes a URL's content to `use`, with bounded retries. Returns nothing when the server has no such file. */
export function get<T>(url: string, network: Network, use: Use<T>): Promise<T | undefined> {
  const mayPass = (error: Error): boolean => !hasCode(error, ...LASTING);
  return retrying({ attempts: 4, firstPauseMs: 500, mayPass, signal: network.signal }, () =>
    follow(new URL(url), network, use, 0),
  );
}
