/** Runs a build once to learn which files it fetches. It has no network, only a socket on which the host takes its requests. */
import { randomInt, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { INPUTS } from '../../../layers/sandbox/job.ts';
import type { Work } from '../../../layers/work/work.ts';
import type { Digest } from '../../../store/digest.ts';
import { hasCode } from '../../../store/error.ts';
import type { Rehearsal, Texts } from '../../contracts/language.ts';
import { OUTPUT } from '../../contracts/manager.ts';
import type { Registry } from '../../contracts/registry.ts';
import { script } from '../../contracts/script.ts';
import { notInStore } from '../../ecosystems/repositories.ts';
import { proxyEnv } from '../../net/url.ts';
import type { Steps } from '../../engine/steps.ts';
import { someOf } from '../../text/words.ts';
import { actionFailed } from '../action.ts';
import type { Source } from '../source/source.ts';
import { textsIn, withPrograms } from './client.ts';
import { Fetcher } from './fetcher.ts';
import relay from './relay.sh';
import { onSite, type Site } from './uses.ts';

const FOLDER = `${INPUTS}/relay`;

/** What came of a rehearsal's requests. */
interface Served {
  fetched: Map<string, Digest>;
  /** `isFatal` is for one that no other server's file makes up for. */
  failures: { error: Error; isFatal: boolean; file: string }[];
}

/** Serves requests on a socket in `folder` for as long as `use` runs. Each path starts with the `pass`. */
async function serving<T>(
  steps: Steps,
  registry: Registry,
  { folder, pass }: { folder: string; pass: string },
  use: () => Promise<T>,
): Promise<Served & { result: T }> {
  const fetcher = new Fetcher(steps, registry, true);
  const served: Served = { fetched: new Map(), failures: [] };
  async function answer(request: string, response: http.ServerResponse): Promise<void> {
    let isBinding;
    try {
      const address = registry.addressOf(request);
      isBinding = address?.isBinding && !address.isAside;
      const digest = await fetcher.get(request);
      if (!digest) return void response.writeHead(404).end();
      if (!address!.isAside) served.fetched.set(request, digest);
      const blob = steps.store.blobPath(digest);
      response.writeHead(200, { 'content-length': fs.statSync(blob).size });
      // A client that hangs up reports that itself.
      await pipeline(fs.createReadStream(blob), response).catch(() => {});
    } catch (error) {
      const isFatal = isBinding || !hasCode(error, 'fetch-failed');
      served.failures.push({ error: error as Error, isFatal, file: request.replace(/.*\//, '') });
      // The reason may name the user's servers.
      response.writeHead(424, 'mplayer cannot fetch it').end();
    }
  }
  const server = http.createServer({ keepAliveTimeout: 0, requestTimeout: 0 }, ({ url = '' }, response) =>
    url.startsWith(`/${pass}/`) ? void answer(url.slice(pass.length + 2), response) : response.writeHead(403).end(),
  );
  // A socket's path may have about a hundred bytes, and the store's may be longer.
  const descriptor = fs.openSync(folder, 'r');
  try {
    await once(server.listen({ path: `/proc/self/fd/${descriptor}/socket`, writableAll: true }), 'listening');
    return { ...served, result: await use() };
  } finally {
    server.close().closeAllConnections();
    fs.closeSync(descriptor);
    await fetcher.settle();
  }
}

async function answerOf(site: Site, source: Source, work: Work, rehearsal: Rehearsal): Promise<Texts> {
  const { steps, options, language } = site;
  const registry = await rehearsal.registry();
  const root = await withPrograms(site, site.root, ['command(socat)']);
  // With --network the loopback is the host's, which other users and other rehearsals share.
  const [network, pass] = [options.network || undefined, randomUUID()];
  const start = script(
    { RELAY_SOCKET: `${FOLDER}/socket`, RELAY_PORT: String(randomInt(20_000, 32_000)), RELAY_PASS: pass },
    relay,
  );
  const bare = onSite(site, { ...rehearsal.job, network, files: { ...rehearsal.job.files, ...registry.files } }, start);
  const shown = await source.shownTo(bare, root, [...site.layers], { git: true });
  const stack = await steps.bring([...shown.stack, ...(shown.above ? [await shown.above()] : [])]);
  const [socket, output] = [join(work.folder, 'relay'), join(work.folder, 'output')];
  for (const folder of [socket, output]) fs.mkdirSync(folder);
  const binds = [
    { host: socket, guest: FOLDER },
    { host: output, guest: OUTPUT, writable: true },
  ];
  const { runJob } = await import('../../../layers/sandbox/run-job.ts');
  steps.activity(`building once, to learn which ${language.title} files it fetches`);
  const { result, fetched, failures } = await serving(steps, registry, { folder: socket, pass }, () =>
    runJob(work, shown.job, {
      stack,
      cpu: root.platform.cpu,
      binds,
      hostEnv: network ? proxyEnv() : {},
      timeoutMs: options.timeoutMs,
    }),
  );

  const lacked = failures.filter(
    ({ file }) => ![...fetched.keys()].some((one) => one.endsWith(`/${file}`)) && !/\.(md5|sha\d+)$/.test(file),
  );
  const isBlamed = result.status !== 0 && work.log.tail(200).includes('mplayer cannot fetch it');
  const cause = failures.find(({ isFatal }) => isFatal) ?? (isBlamed ? (lacked.at(-1) ?? failures.at(-1)) : undefined);
  if (cause) throw cause.error;
  if (result.status !== 0) throw await actionFailed('build', result.status, work, shown.job, 'Read the log.');
  if (lacked.length > 0)
    steps.warn(`the build went on without ${someOf(lacked.map(({ file }) => file))}: ${lacked[0]!.error.message}`);
  const lines = [...fetched.keys()].sort().map((request) => `${fetched.get(request)} ${request}\n`);
  const answer = { ...textsIn(output, `resolve the ${language.title} dependencies`), fetched: lines.join('') };
  rehearsal.check?.(answer);
  return answer;
}

export async function rehearse(site: Site, source: Source, rehearsal: Rehearsal): Promise<Texts> {
  if (site.steps.session.offline) throw notInStore(`the versions to use, since ${rehearsal.why}`);
  return site.steps.withWork('the resolution', (work) => answerOf(site, source, work, rehearsal));
}
