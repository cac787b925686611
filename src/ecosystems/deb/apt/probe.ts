/** Finds which suites exist, each on its own: a release may have lost its update suites, or moved to an archive. */
import { MplayerError, hasCode } from '../../../../store/error.ts';
import type { ManagerWork } from '../../../contracts/manager.ts';
import { withoutCredentials } from '../../../net/url.ts';
import { suggest } from '../../../text/suggest.ts';
import { badTriplet } from '../../../triplet.ts';
import { fetchBytes } from '../../manager-jobs.ts';
import { fieldIn } from '../syntax/control-file.ts';
import { mirrorsOf, type AptSetup, type ExtraSource, type IndexedSuite } from './setup.ts';

export interface FoundSuite extends IndexedSuite {
  extra?: ExtraSource;
}

/** Nothing here is trusted: apt fetches the file again and checks its signature. */
interface Release {
  url: string;
  suite: string;
  field(name: string): string | undefined;
  /** Whether the server has a component's list for an architecture. A partial mirror's Release names lists that it lacks. */
  serves(component: string, architecture: string): Promise<boolean>;
}

async function fetchRelease(work: ManagerWork, url: string, suite: string): Promise<Release | undefined> {
  const folder = `${url}/${suite.endsWith('/') ? suite : `dists/${suite}/`}`;
  const first = async (names: string[], maxBytes: number): Promise<string | undefined> => {
    for (const name of names) {
      const bytes = await fetchBytes(work, folder + name, maxBytes);
      if (bytes) return bytes.toString();
    }
    return undefined;
  };
  const text = await first(['InRelease', 'Release'], 16 << 20);
  if (text === undefined) return undefined;
  if (!/^(SHA\d+|MD5Sum):/im.test(text)) {
    throw new MplayerError('download-failed', `What ${withoutCredentials(folder)} serves is not a Release file`, {
      hint: 'Check the address, and whether a proxy or a login page answers in its place.',
    });
  }
  return {
    url,
    suite,
    field: (name) => fieldIn(text, name).trimEnd() || undefined,
    async serves(component, architecture) {
      const lists = ['.xz', '.gz', '.bz2', '.zst', ''].map(
        (ending) => `${component}/binary-${architecture}/Packages${ending}`,
      );
      const named = lists.filter((list) => text.includes(` ${list}\n`));
      return (await first(named, 0)) !== undefined;
    },
  };
}

/** The first mirror that has the release for the architecture. One that cannot be reached gives way to the next. */
export async function findMirror(work: ManagerWork, { triplet, vendor }: AptSetup): Promise<Release> {
  const { type, release, architecture } = triplet;
  const failures: Error[] = [];
  let lacking: Release | undefined;
  const mirrors = mirrorsOf(vendor);
  for (const url of mirrors) {
    // An archive has only what has left the mirror, so it cannot stand in for one that cannot be reached.
    if (vendor.lastIsArchive && url === mirrors.at(-1) && failures.length > 0) break;
    try {
      const found = await fetchRelease(work, url, release);
      if (!found) continue;
      if (await found.serves(vendor.components[0]!, architecture)) {
        for (const { message } of failures) work.warn(`${message}. Using ${withoutCredentials(url)}`);
        return found;
      }
      lacking ??= found;
    } catch (error) {
      if (!hasCode(error, 'download-failed')) throw error;
      failures.push(error as Error);
    }
  }
  if (lacking) {
    throw badTriplet(
      `${type} ${release} has no ${architecture} at ${withoutCredentials(lacking.url)}`,
      lacking.field('Architectures')?.split(' ').includes(architecture)
        ? 'This mirror leaves it out. Add a mirror: line for one that has it.'
        : `It has ${lacking.field('Architectures') ?? 'no list of architectures'}.`,
    );
  }
  if (failures[0]) throw failures[0];
  throw badTriplet(
    `No ${type} release "${release}" at ${mirrors.map(withoutCredentials).join(' or ')}`,
    vendor.releases.includes(release)
      ? 'If it has moved to an archive, name that in a mirror: line.'
      : suggest(release, vendor.releases),
  );
}

function checkExpiry(release: Release, { allowExpired }: AptSetup): void {
  const until = release.field('Valid-Until');
  if (allowExpired || !until || !(Date.parse(until) < Date.now())) return;
  throw new MplayerError(
    'index-expired',
    `The index of ${release.suite} at ${withoutCredentials(release.url)} expired on ${until}`,
    { hint: 'Use a mirror that is up to date, or put `allow_expired_index: yes` in the configuration.' },
  );
}

export async function probeSuites(work: ManagerWork, setup: AptSetup): Promise<FoundSuite[]> {
  const { triplet, vendor } = setup;

  async function suiteOf(release: Release, repository: string, named?: string[]): Promise<FoundSuite> {
    checkExpiry(release, setup);
    const served = async (name: string): Promise<string[]> =>
      (await release.serves(name, triplet.architecture)) ? [name] : [];
    const components = named ?? (await Promise.all(vendor.components.map(served))).flat();
    const time = Date.parse(release.field('Date') ?? '');
    const date = Number.isNaN(time) ? undefined : new Date(time).toISOString();
    return { repository, url: release.url, suite: release.suite, components, date };
  }

  async function companion(repository: string, urls: string[], suite: string): Promise<FoundSuite[]> {
    for (const url of urls) {
      const release = await fetchRelease(work, url, suite).catch((error: Error) => {
        // Some servers forbid what they lack. Any other failure would silently lose the updates.
        if (!hasCode(error.cause, 'forbidden')) throw error;
        work.warn(`${error.message}. Going on without it`);
      });
      const found = release && (await suiteOf(release, repository));
      if (found && found.components.length > 0) return [found];
    }
    return [];
  }

  async function extraSuite(extra: ExtraSource, mirror: string): Promise<FoundSuite[]> {
    const { url = mirror, suite, components, where } = extra;
    const repository = extra.url ? withoutCredentials(url) : 'main';
    const release = await fetchRelease(work, url, suite);
    if (!release && extra.unsigned && components) return [{ repository, url, suite, components, extra }];
    const found = release && (await suiteOf(release, repository, components));
    if (found && (components || found.components.length > 0)) return [{ ...found, extra }];
    throw new MplayerError('no-repository', `${where}: no suite ${suite} at ${withoutCredentials(url)}`, {
      hint: 'Correct this repository: line.',
    });
  }

  const main = await findMirror(work, setup);
  const backports = `${triplet.release}-backports`;
  const searches = [
    suiteOf(main, 'main').then((suite) => [suite]),
    ...vendor.companions(main.url).map(({ repository, urls, suite }) => companion(repository, urls, suite)),
    ...setup.extras.map((extra) => extraSuite(extra, main.url)),
    ...(setup.backports && !setup.extras.some(({ suite }) => suite === backports)
      ? [companion('main', [main.url], backports)]
      : []),
  ];
  // None may still be writing when the folder goes.
  await Promise.allSettled(searches);
  return (await Promise.all(searches)).flat();
}
