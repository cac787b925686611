/** Fetches one of a recipe's sources, and checks it. */
import fs from 'node:fs';
import { join } from 'node:path';
import { authorities } from '../../../../layers/http/authorities.ts';
import { FILES, type Job } from '../../../../layers/sandbox/job.ts';
import { readFromStack } from '../../../../layers/tree/stack.ts';
import type { Work } from '../../../../layers/work/work.ts';
import { digestOfFile } from '../../../../store/digest.ts';
import { MplayerError, hasCode } from '../../../../store/error.ts';
import { lstat, readChunks } from '../../../../store/files.ts';
import { OUTPUT } from '../../../contracts/manager.ts';
import type { UpstreamSource } from '../../../contracts/upstream.ts';
import { notInStore } from '../../../ecosystems/repositories.ts';
import type { Steps } from '../../../engine/steps.ts';
import { download } from '../../../net/download.ts';
import { proxyEnv, withoutCredentials } from '../../../net/url.ts';
import { runIn } from '../../../roots/job.ts';
import type { Root } from '../../../roots/root.ts';
import { sumOf } from '../../../sums.ts';

const MAX_BYTES = 32 * 2 ** 30;

/** What fetching goes by. */
export interface Fetcher {
  steps: Steps;
  /** Has the programs that the sources' jobs run. */
  root: Root;
  lock: Root['lock'];
  timeoutMs?: number;
}

export interface Fetched {
  /** A file or a folder in the work's folder. */
  path: string;
  pin: string;
}

/** What is wrong with one address. */
interface Fault {
  code: 'upstream-missing' | 'upstream-wrong-sum';
  text: string;
}

const shown = (url: string): string => (URL.canParse(url) && new URL(url).password ? withoutCredentials(url) : url);

async function runFetcher({ steps, root, timeoutMs }: Fetcher, work: Work, job: Job, folder: string): Promise<boolean> {
  const trusted = `${FILES}/authorities.pem`;
  const online = { ...job, files: { ...job.files, 'authorities.pem': authorities().join('\n') }, network: true };
  const { status } = await runIn(steps, work, root, online, {
    binds: [{ host: folder, guest: OUTPUT, writable: true }],
    hostEnv: { ...proxyEnv(), SSL_CERT_FILE: trusted, GIT_SSL_CAINFO: trusted, CURL_CA_BUNDLE: trusted },
    timeoutMs,
  });
  return status === 0;
}

/** Fills a folder as a source's job does. Returns why not, otherwise. */
async function bringFrom(
  fetcher: Fetcher,
  work: Work,
  { job }: UpstreamSource,
  url: string,
  pin: string | undefined,
  folder: string,
): Promise<string | undefined> {
  // The host would read a file: address from its own disk.
  if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) {
    if (!job) return `${shown(url)} is no address that mplayer can fetch`;
    const args = [...(job.args ?? []), url, pin ?? ''];
    if (await runFetcher(fetcher, work, { ...job, args }, folder)) return undefined;
    const lines = work.log.tail(10).split('\n');
    return `${shown(url)}: ${lines.findLast((line) => /^(fatal|curl|abort|svn):/.test(line)) ?? lines.at(-1)}`;
  }
  const { signal, config } = fetcher.steps.session;
  try {
    const file = join(folder, 'content');
    if (!(await download(url, file, { signal, timeoutMs: config.downloadTimeoutMs, maxBytes: MAX_BYTES })))
      return `${shown(url)} is not found`;
    fs.chmodSync(file, 0o644);
    return fs.statSync(file).size > MAX_BYTES - 2 ** 20 ? `${shown(url)} is over the limit of 32 GiB` : undefined;
  } catch (error) {
    if (!hasCode(error, 'download-failed')) throw error;
    return (error as Error).message;
  }
}

function check({ sums }: UpstreamSource, url: string, pin: string | undefined, folder: string): Fetched | Fault {
  // A symlink in a file's place would lead to the host.
  const isFile = (path: string): boolean => lstat(path)?.isFile() ?? false;
  const path = join(folder, 'content');
  const summed = [join(folder, 'summed'), path].find(isFile);
  const said = readFromStack([{ path: folder }], 'pin')
    ?.toString('latin1', 0, 200)
    .trim();
  const arrived = isFile(path) ? digestOfFile(path) : lstat(path)?.isDirectory() && said;
  if (!arrived || !/^[\w:]+$/.test(arrived)) return { code: 'upstream-missing', text: `${shown(url)} gave nothing` };
  const wrong = (text: string): Fault => ({ code: 'upstream-wrong-sum', text: `${shown(url)} ${text}` });
  for (const [kind, wanted] of Object.entries(sums)) {
    const found = summed ? sumOf(kind, readChunks(summed)) : 'none';
    if (found !== wanted.toLowerCase()) return wrong(`has the ${kind} sum ${found}, not ${wanted}`);
  }
  return pin && pin !== arrived ? wrong(`now gives ${arrived}, not the pinned ${pin}`) : { path, pin: arrived };
}

export async function fetchSource(
  fetcher: Fetcher,
  work: Work,
  source: UpstreamSource,
  pin?: string,
): Promise<Fetched> {
  const { name, address, from, urls } = source;
  if (fetcher.steps.session.offline) throw notInStore(`${name} from ${shown(address)}`);
  fetcher.steps.activity(`fetching ${name}`);
  const faults: Fault[] = [];
  for (const url of urls) {
    const folder = fs.mkdtempSync(join(work.folder, 'fetch'));
    const text = await bringFrom(fetcher, work, source, url, pin, folder);
    const outcome = text ? ({ code: 'upstream-missing', text } as const) : check(source, url, pin, folder);
    if ('path' in outcome) return outcome;
    faults.push(outcome);
  }
  const wrong = faults.some(({ code }) => code === 'upstream-wrong-sum');
  const why = faults.map(({ text }) => text).join('; ') || 'it has no address, and is not in the folder';
  throw new MplayerError(wrong ? 'upstream-wrong-sum' : 'upstream-missing', `${from}: cannot get ${name}: ${why}`, {
    hint: !wrong
      ? 'Correct its address, or put the file beside the recipe. If the folder itself is the source, build with --upstream project.'
      : pin
        ? 'Put the pinned file beside the recipe, or take the new one with `mplayer update`, and `mplayer lock` if there is a lock file.'
        : 'Find out why it differs. If the new content is right, correct the sum.',
  });
}
