import { once } from 'node:events';
import http from 'node:http';

/** An HTTP server on a free loopback port. It has no time limits, so a test can keep a request waiting. */
export async function serve(handle) {
  const server = http
    .createServer({ requestTimeout: 0, headersTimeout: 0, keepAliveTimeout: 0 }, handle)
    .listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { host: `127.0.0.1:${server.address().port}`, stop: () => server.close().closeAllConnections() };
}
