/** Fetches and verifies the package lists. */
import fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { getProxyForUrl } from 'proxy-from-env';
import { authorities } from '../../../../layers/http/authorities.ts';
import { FILES, fileContent, type FileContent } from '../../../../layers/sandbox/job.ts';
import { digestOf, hexOf } from '../../../../store/digest.ts';
import { MplayerError } from '../../../../store/error.ts';
import { stat } from '../../../../store/files.ts';
import { INDEX, type ManagerWork } from '../../../contracts/manager.ts';
import { proxyEnv, withoutCredentials } from '../../../net/url.ts';
import { binaryKeyring, readKeyring } from '../../keyrings.ts';
import { newFolder, succeeds } from '../../manager-jobs.ts';
import { uncheckedWarning } from '../../repositories.ts';
import { probeSuites, type FoundSuite } from './probe.ts';
import { aptJob, aptUrl, sourcesLine, type AptSetup, type IndexedSuite } from './setup.ts';

const KEYRINGS = '/usr/share/keyrings';

export function vendorKeyrings({ vendor }: AptSetup, { tools }: ManagerWork): string[] {
  const files = vendor.keyrings.map((name) => `${KEYRINGS}/${name}`);
  if (tools || stat(files[0]!)) return files.filter((file) => tools ?? stat(file));
  throw new MplayerError('no-keyring', `The keyring ${files[0]} is missing`, {
    hint: 'Install debian-archive-keyring, or name another with `keyring: debian FILE` in the configuration.',
  });
}

function failureIn(log: string, suites: FoundSuite[], { triplet }: AptSetup): MplayerError {
  const refusal = /^E: .*(not signed|signature).*|^.*(NO_PUBKEY|Hash Sum mismatch|unexpected size).*/im.exec(log);
  if (!refusal) {
    return new MplayerError(
      'index-failed',
      `Cannot fetch the package lists: ${/^E: (.*)/m.exec(log)?.[1] ?? 'apt failed'}`,
      { hint: 'Check the network, and the mirror: and repository: lines.' },
    );
  }
  const complaints = log.match(/^[EW]: .*/gm)?.join('\n') ?? '';
  const culprit = suites.find(({ url, suite }) =>
    [` ${suite} `, `/dists/${suite}/`].some((rest) => complaints.includes(aptUrl(withoutCredentials(url)) + rest)),
  );
  const name = culprit ? `${culprit.suite} at ${withoutCredentials(culprit.url)}` : 'A repository';
  return new MplayerError('bad-signature', `${name} failed its signature or hash check, and is refused`, {
    hint: culprit?.extra?.url
      ? `Check the repository, and name its key with [signed-by=FILE] in ${culprit.extra.where}.`
      : `Check the mirror. If it has another key, or a newer one than this machine, name it with \`keyring: ${triplet.type} FILE\`.`,
  });
}

async function allSuites(work: ManagerWork, setup: AptSetup): Promise<FoundSuite[]> {
  if (!setup.target) return probeSuites(work, setup);
  const found: FoundSuite[] = [];
  for (const one of [setup, { ...setup.target, backports: setup.backports }]) {
    const { architecture } = one.triplet;
    // A flat repository has one list for all architectures.
    const suites = (await probeSuites(work, one)).filter(({ suite }) => one === setup || !suite.endsWith('/'));
    found.push(...suites.map((suite) => (suite.suite.endsWith('/') ? suite : { ...suite, architecture })));
  }
  return found;
}

export async function refresh(work: ManagerWork, setup: AptSetup): Promise<string> {
  const files: Record<string, FileContent> = {};
  // apt wants all the lines of one suite to name the same file.
  const addKeyring = (bytes: Buffer): string => {
    const name = `${hexOf(digestOf(bytes))}.gpg`;
    files[name] = fileContent(binaryKeyring(bytes));
    return `${FILES}/${name}`;
  };
  const configured = setup.keyrings.map(addKeyring);
  // Configured keys replace the vendor's, unless they may be there for an extra repository.
  const replaced = configured.length > 0 && !setup.extras.some((extra) => extra.url && !extra.keyring);
  const shared = [...(replaced ? [] : vendorKeyrings(setup, work)), ...configured];
  const trust = ({ url, extra }: FoundSuite): string => {
    if (!extra?.unsigned)
      return `signed-by=${extra?.keyring ? addKeyring(readKeyring(extra.keyring)) : shared.join(',')}`;
    work.warn(uncheckedWarning(url));
    return 'trusted=yes';
  };

  const lineOf = (suite: IndexedSuite, option: string): string =>
    sourcesLine({ ...suite, url: aptUrl(suite.url) }, [option]).replace('deb', setup.sourcesOf ? 'deb-src' : 'deb');
  const found = (await allSuites(work, setup)).filter((suite) => setup.sourcesOf?.(suite) ?? true);
  files['sources.list'] = found.map((suite) => lineOf(suite, trust(suite))).join('');
  const suites = found.map(({ extra, ...suite }) => ({ ...suite, url: withoutCredentials(suite.url) }));
  const [index, output] = [join(work.folder, 'index'), newFolder(work)];
  fs.mkdirSync(join(index, 'lists/partial'), { recursive: true });
  // Only lists that passed their check are stored, so later runs need no keys.
  fs.writeFileSync(join(index, 'sources.list'), suites.map((suite) => lineOf(suite, 'trusted=yes')).join(''));
  fs.writeFileSync(join(index, 'sources.json'), JSON.stringify(suites));

  const timeout = Math.ceil(work.transfer.timeoutMs / 1000);
  const options = [`Acquire::Check-Valid-Until=${!setup.allowExpired}`, `Acquire::http::Timeout=${timeout}`].map(
    (option) => `-o${option}`,
  );
  if (found.some(({ url }) => url.startsWith('https:'))) {
    files['authorities.pem'] = authorities().join('\n');
    options.push(`-oAcquire::https::CaInfo=${FILES}/authorities.pem`);
  }
  // apt reads no_proxy in a way of its own, so it is told which hosts mplayer reaches directly.
  for (const { hostname, protocol } of found.filter(({ url }) => !getProxyForUrl(url)).map(({ url }) => new URL(url)))
    if (/^[\w.-]+$/.test(hostname)) options.push(`-oAcquire::${protocol}:Proxy::${hostname}=DIRECT`);
  const job = aptJob(setup, 'fetch_lists', { args: options, files, network: true });
  const folders = new Set(
    found.flatMap(({ url }) => (work.tools && url.startsWith('file:') ? fileURLToPath(url) : [])),
  );
  const binds = [{ host: index, guest: INDEX, writable: true }, ...[...folders].map((host) => ({ host, guest: host }))];
  if (await succeeds(work, job, { output, binds, hostEnv: proxyEnv(), onHost: !work.tools })) return index;
  throw failureIn(work.log.tail(100), found, setup);
}
