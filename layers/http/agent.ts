import http from 'node:http';
import https from 'node:https';
import { join } from 'node:path';
import tls from 'node:tls';
import { HttpProxyAgent } from 'http-proxy-agent';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { getProxyForUrl } from 'proxy-from-env';
import { listFolder, readTextIfPresent } from '../../store/files.ts';
import { authorities } from './authorities.ts';

/** How one kind of server is reached, where that differs from the host's usual way. */
export interface Route {
  /** Passes by the proxy. */
  direct?: boolean;
  /** In place of the one that the environment names. */
  proxy?: string;
  /** Folders whose .crt files are trusted too. */
  certificateFolders?: string[];
}

const agents = new Map<string, http.Agent>();

function proxyAgent(proxy: string, secure: boolean): http.Agent {
  if (!/^https?:/i.test(proxy) || !URL.canParse(proxy))
    throw Object.assign(new Error('only http:// and https:// proxies are supported'), { code: 'refused' });
  return new (secure ? HttpsProxyAgent : HttpProxyAgent)(proxy, { keepAlive: true });
}

function certificatesIn(folder: string): string[] {
  return listFolder(folder).flatMap((name) => (name.endsWith('.crt') && readTextIfPresent(join(folder, name))) || []);
}

function tlsOptions({ hostname }: URL, { certificateFolders = [] }: Route): tls.ConnectionOptions {
  return {
    secureContext: tls.createSecureContext({ ca: [...authorities(), ...certificateFolders.flatMap(certificatesIn)] }),
    // Behind a proxy, Node would check the certificate of a host that is an IP address against "localhost".
    checkServerIdentity: (_, certificate) => tls.checkServerIdentity(hostname.replace(/^\[|\]$/g, ''), certificate),
  };
}

/** Keeps connections open, trusts what the host trusts, and goes through the proxy that the environment names. */
export function agentFor(url: URL, route: Route = {}): http.Agent {
  const proxy = route.direct ? '' : (route.proxy ?? getProxyForUrl(url.href));
  const secure = url.protocol === 'https:';
  const name = JSON.stringify([url.origin, proxy, route]);
  if (!agents.has(name)) {
    const agent = proxy ? proxyAgent(proxy, secure) : new (secure ? https : http).Agent({ keepAlive: true });
    // A proxy agent's constructor takes the options for the proxy. These are for the server behind it.
    if (secure) Object.assign((agent as https.Agent).options, tlsOptions(url, route));
    agents.set(name, agent);
  }
  return agents.get(name)!;
}
