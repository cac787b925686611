/** Calls to one repository of a registry, with their logins, redirects and retries. */
import { join } from 'node:path';
import { MplayerError, hasCode } from '../../store/error.ts';
import type { Route } from '../http/agent.ts';
import { exchange, type Network, type Request, type Response } from '../http/exchange.ts';
import { StatusError, retrying } from '../http/retry.ts';
import { Authorisation } from './authorisation.ts';
import { readComplaint } from './complaint.ts';
import { unavailable } from './image.ts';
import { DOCKER_HUB, isLoopback, type RegistryReference } from './reference.ts';

const MAX_HOPS = 12;
const REDIRECTS = [301, 302, 303, 307, 308];
const PASSING = ['busy', 'ECONNRESET', 'EPIPE', 'EAI_AGAIN', 'ERR_STREAM_PREMATURE_CLOSE'];
/** Below it, making a layer is quicker than moving it. */
const LEAST_KIB_PER_SECOND = 32;
const CERTIFICATE_FOLDERS = ['/etc/docker/certs.d', '/etc/containers/certs.d'];

/** `to` is a path in the repository, or an address that the registry gave. */
export type Call = Omit<Request, 'url'> & { to: string | URL };

/** As docker and podman do it. */
function routeTo(url: URL): Route {
  return { direct: isLoopback(url), certificateFolders: CERTIFICATE_FOLDERS.map((top) => join(top, url.host)) };
}

/** For an expired token, ECR Public answers 400 and ECR 403, with no challenge. The answer to a HEAD has no words. */
function mayHaveExpired(method: string, status: number, said: string): boolean {
  return [400, 403].includes(status) && (method === 'HEAD' || /token|expired/i.test(said));
}

function explained(error: Error): MplayerError {
  if (hasCode(error, 'ECONNRESET')) return unavailable('the connection was cut');
  if (hasCode(error, 'stalled')) return unavailable(error.message, 'Try again later, or raise download_timeout.');
  if (error instanceof StatusError)
    return unavailable(error.message, "Check the repository's name, rights and limits, or try again later.");
  return unavailable(error.message || String((error as NodeJS.ErrnoException).code));
}

export class Connection {
  readonly root: URL;
  readonly authorisation: Authorisation;
  private readonly network: Network;

  constructor(
    private readonly reference: RegistryReference,
    { signal, timeoutMs }: Network,
    pushes: boolean,
  ) {
    const { scheme = 'https', host, path } = reference;
    this.root = new URL(`${scheme}://${host === DOCKER_HUB ? 'registry-1.docker.io' : host}/v2/${path}/`);
    this.network = { signal, timeoutMs, leastKibPerSecond: LEAST_KIB_PER_SECOND, routeTo };
    this.authorisation = new Authorisation(reference, this.network, pushes);
  }

  /** Runs calls that belong together, again after a passing fault. A lasting one becomes `remote-unavailable`. */
  async retrying<T>(attempt: (last: boolean) => Promise<T>): Promise<T> {
    const { signal } = this.network;
    const wasSecure = this.root.protocol === 'https:';
    const mayPass = (error: Error): boolean => hasCode(error, ...PASSING);
    try {
      return await retrying({ attempts: 3, firstPauseMs: 400, mayPass, signal }, attempt);
    } catch (error) {
      signal?.throwIfAborted();
      if (error instanceof MplayerError || hasCode(error, 'ENOSPC', 'EDQUOT')) throw error;
      const plain = wasSecure && /wrong version number|packet length too long/.test((error as Error).message);
      if (!plain) throw explained(error as Error);
      if (this.reference.scheme || !isLoopback(this.root))
        throw unavailable('it does not speak TLS', `To use plain HTTP, write http://${this.reference.name}.`);
      this.root.protocol = 'http:';
      return this.retrying(attempt);
    }
  }

  /** Logs in and follows redirects. `use` gets a success, or a 404 to a question. */
  async send<T>({ to, ...call }: Call, use: (response: Response) => Promise<T>, network?: Network): Promise<T> {
    const { authorisation } = this;
    const root = new URL(this.root);
    const reads = call.method === 'GET' || call.method === 'HEAD';
    let url = new URL(to, root);
    for (let hops = 0, logins = 0, renewed = false; hops < MAX_HOPS; hops++) {
      if (url.protocol !== 'https:' && url.protocol !== root.protocol) throw unavailable('it redirects away from TLS');
      // Blobs are often served by another host, which must not see the login.
      const own = url.origin === root.origin;
      const authorization = own ? authorisation.header : undefined;
      const request = { ...call, url, headers: { ...call.headers, ...(authorization ? { authorization } : {}) } };
      const answer = await exchange({ ...this.network, ...network }, request, async (response) =>
        response.status < 300 || (response.status === 404 && reads)
          ? { value: await use(response) }
          : { ...response, said: await readComplaint(response, authorisation.secrets) },
      );
      if ('value' in answer) return answer.value as T;
      const { status, headers, said } = answer;
      const error = new StatusError(answer, said);
      if (REDIRECTS.includes(status) && headers.location) url = new URL(headers.location, url);
      else if (status === 401 && own && logins++ < 2)
        await authorisation.renew(authorization, headers['www-authenticate'] ?? '');
      else if (authorization && !renewed && (renewed = mayHaveExpired(call.method, status, said)))
        await authorisation.renew(authorization);
      // A GET brings the reason, or works where HEAD is not allowed.
      else if (call.method === 'HEAD' && error.code !== 'busy') call.method = 'GET';
      else if (own && (status === 401 || status === 403)) throw await authorisation.refusal(error);
      // Two pushes of one blob at once can make a registry lose an upload, or deny a blob for a moment.
      else throw !reads && [400, 404].includes(status) ? Object.assign(error, { code: 'busy' }) : error;
    }
    throw unavailable('it redirects without end');
  }
}
