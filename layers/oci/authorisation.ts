/** Answers a registry's challenge: with a password, or with a token from the service that the registry names. */
import { exchange, type Network, type Request } from '../http/exchange.ts';
import { StatusError } from '../http/retry.ts';
import { readComplaint } from './complaint.ts';
import { collect, parseDocument, unavailable } from './image.ts';
import { TOKEN_USER, findLogin, type Login } from './logins.ts';
import { isLoopback, type RegistryReference } from './reference.ts';

type Rights = 'pull' | 'pull,push';

const encoded = ({ username, secret }: Login): string => Buffer.from(`${username}:${secret}`).toString('base64');

export class Authorisation {
  /** The value of the Authorization header. */
  header?: string;
  /** All that was sent to prove who asks, which no message may repeat. */
  readonly secrets = new Set<string>();
  private challenge = '';
  private login?: ReturnType<typeof findLogin>;
  private renewal?: Promise<void>;

  /** When it `pushes`, even the first token is asked for with that right: only then does Quay create a repository. */
  constructor(
    private readonly reference: RegistryReference,
    private readonly network: Network,
    public pushes: boolean,
  ) {}

  /**
   * Gets a new header, unless another request has done so since `refused` was sent. Without a challenge it answers the
   * last one, and looks up the login again, since a credential helper's may have expired too.
   */
  async renew(refused: string | undefined, challenge?: string): Promise<void> {
    if (this.header !== refused) return;
    if (challenge === undefined && !this.renewal) this.login = undefined;
    this.challenge = challenge ?? this.challenge;
    await (this.renewal ??= this.answer().finally(() => (this.renewal = undefined)));
  }

  async refusal(answer: StatusError): Promise<Error> {
    const login = await this.findLogin();
    const why =
      login instanceof Error
        ? `it wants a login, and ${login.message}`
        : login
          ? `it refused the login from ${login.source}`
          : 'it wants a login, and there is none';
    return unavailable(`${why} (${answer.message})`, `Run \`docker login ${this.reference.host}\`, or podman's.`);
  }

  private findLogin(): ReturnType<typeof findLogin> {
    return (this.login ??= findLogin(this.reference));
  }

  private async answer(): Promise<void> {
    const found = await this.findLogin();
    const login = found instanceof Error ? undefined : found;
    for (const secret of login ? [login.secret, encodeURIComponent(login.secret), encoded(login)] : [])
      this.secrets.add(secret);
    if (!/(^|,)\s*bearer\s/i.test(this.challenge)) {
      this.header = login && `Basic ${encoded(login)}`;
      return;
    }
    let token = await this.token(login, this.pushes ? 'pull,push' : 'pull');
    // Most services grant what they can of the rights. Some refuse all, and the login may still be good for pulls.
    if (token instanceof StatusError && this.pushes) token = await this.token(login, 'pull');
    if (token instanceof StatusError) throw await this.refusal(token);
    this.secrets.add(token);
    this.header = `Bearer ${token}`;
  }

  /** Returns the service's refusal, and throws its other failures. */
  private token(login: Login | undefined, rights: Rights): Promise<string | StatusError> {
    return exchange(this.network, this.tokenRequest(login, rights), async (response) => {
      if (response.status !== 200) {
        const error = new StatusError(response, await readComplaint(response, this.secrets));
        if (response.status >= 400 && response.status < 404) return error;
        throw Object.assign(error, { message: `its token service answered with ${error.message}` });
      }
      const answer = parseDocument(await collect(response.body), "the token service's answer");
      const token = answer.token || answer.access_token;
      if (typeof token !== 'string' || !/^[!-~]+$/.test(token)) throw unavailable('its token service gave no token');
      return token;
    });
  }

  private tokenRequest(login: Login | undefined, rights: Rights): Request {
    const field = (name: string): string | undefined =>
      new RegExp(`\\b${name}=(?:"([^"]*)"|([^\\s,]+))`, 'i').exec(this.challenge)?.slice(1).join('');
    const realm = field('realm') ?? '';
    if (!/^https?:/.test(realm) || !URL.canParse(realm)) throw unavailable('it names no token service');
    const url = new URL(realm);
    const { host, scheme, path } = this.reference;
    const local = isLoopback(url) && isLoopback(new URL(`http://${host}`));
    if (url.protocol === 'http:' && scheme !== 'http' && !local)
      throw unavailable(`its token service, ${url.origin}, would get the login without TLS`);
    const query = new URLSearchParams({ scope: `repository:${path}:${rights}` });
    if (field('service')) query.set('service', field('service')!);
    if (login?.username === TOKEN_USER) {
      const form = `${query}&grant_type=refresh_token&client_id=mplayer&refresh_token=${encodeURIComponent(login.secret)}`;
      const headers = { 'content-type': 'application/x-www-form-urlencoded' };
      return { method: 'POST', url, headers, body: Buffer.from(form) };
    }
    for (const [name, value] of query) url.searchParams.append(name, value);
    return { method: 'GET', url, headers: login ? { authorization: `Basic ${encoded(login)}` } : {} };
  }
}
