/** What one triplet's apt works with, what its index holds, and how a job is pointed at that. */
import fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { distance } from 'fastest-levenshtein';
import type { Job } from '../../../../layers/sandbox/job.ts';
import type { Config, ExtraRepository } from '../../../config/config.ts';
import { INDEX, OUTPUT } from '../../../contracts/manager.ts';
import { script } from '../../../contracts/script.ts';
import { nearest, suggest } from '../../../text/suggest.ts';
import { badTriplet, type Triplet } from '../../../triplet.ts';
import { badLine } from '../../repositories.ts';
import apt from './apt.sh';

/** A suite that may be at one of several addresses, or at none. */
export interface Companion {
  repository: string;
  urls: string[];
  suite: string;
}

/** What sets one apt-based distribution apart. */
export interface Vendor {
  releases: string[];
  /** The first that has the release is used. */
  mirrors: string[];
  /** Whether the last mirror is the vendor's archive of old releases. */
  lastIsArchive: boolean;
  /** A mirror that the architecture is moving to. It is asked before the archive. */
  successor?: string;
  /** Whether the release's installer links /bin and its like into /usr, although its packages do not. */
  mergesUsr: boolean;
  /** The first must exist. The others are used where the mirror has them. */
  components: string[];
  /** The update suites that go with a mirror. */
  companions(mirror: string): Companion[];
  /** File names in /usr/share/keyrings. On the host, only the first must exist. */
  keyrings: string[];
  /** Whether the host's own keyrings serve. If not, the tools root's do. */
  keysOnHost: boolean;
  /** A repository's address in the snapshot archive, at a time like 20260101T000000Z. */
  snapshot(repository: string, stamp: string): string | undefined;
}

/** In the order in which they are asked. */
export function mirrorsOf({ mirrors, successor }: Vendor): string[] {
  return successor ? mirrors.toSpliced(-1, 0, successor) : mirrors;
}

/** Refuses a slip of the fingers at once. Any other name may be a new release, so the mirror is asked. */
export function checkSuite({ type, release }: Triplet, config: Config, releases: string[]): void {
  if (releases.includes(release)) return;
  const slip =
    !config.mirrors[type] && distance(release, nearest(release, releases) ?? '') < Math.min(release.length / 2, 3);
  if (/^\d/.test(release) || slip) {
    throw badTriplet(`Unknown ${type} release "${release}"`, suggest(release, releases));
  }
}

/** A `repository:` line for apt. */
export interface ExtraSource {
  /** Absent for a suite of the distribution's own mirror. */
  url?: string;
  suite: string;
  /** Absent for the distribution's usual ones. */
  components?: string[];
  keyring?: string;
  unsigned: boolean;
  /** File and line, for errors. */
  where: string;
}

const LAUNCHPAD = 'https://ppa.launchpadcontent.net';

/** Reads `backports`, `SUITE COMPONENT…`, `ppa:OWNER/NAME [SUITE]` or `[deb] [[OPTION…]] URL [SUITE [COMPONENT…]]`. */
export function parseExtraSource(line: ExtraRepository, release: string, ppaMirror = LAUNCHPAD): ExtraSource {
  const { words, where } = line;
  const bare = words.map((word) => word.replace(/^\[|\]$/g, '')).filter((word) => word !== '' && word !== 'deb');
  const isOption = (word: string): boolean => /^[a-z-]+=/.test(word);
  const option = (name: string): string | undefined =>
    bare.find((word) => word.startsWith(`${name}=`))?.slice(name.length + 1);
  const [first = '', ...rest] = bare.filter((word) => !isOption(word));
  const key = option('signed-by');
  const trust = { keyring: key && resolve(dirname(where), key), unsigned: option('trusted') === 'yes', where };

  const ppa = /^ppa:~?([\w.+-]+)(?:\/ubuntu(?=\/))?(?:\/([\w.+-]+))?$/.exec(first);
  const isUrl = URL.canParse(first) && /^(https?|file):\/\/[^"#]*[^"#/]\/*$/.test(new URL(first).href);
  if (![...(ppa || isUrl ? [] : [first]), ...rest].every((word) => /^[\w.+~/-]+$/.test(word))) {
    const hint = 'Write backports, ppa:OWNER/NAME, or URL SUITE COMPONENT… after the release.';
    throw badLine(line, 'this is not an apt repository', hint);
  }
  if (!ppa && !isUrl) {
    const suite = ['backports', 'proposed', 'proposed-updates'].includes(first) ? `${release}-${first}` : first;
    return { ...trust, suite, components: rest.length > 0 ? rest : undefined };
  }
  const [suite = release, ...components] = rest;
  return {
    ...trust,
    url: ppa ? `${ppaMirror}/${ppa[1]}/${ppa[2] ?? 'ppa'}/ubuntu` : new URL(first).href.replace(/\/+$/, ''),
    suite,
    components: components.length > 0 || suite.endsWith('/') ? components : ['main'],
  };
}

export interface AptSetup {
  triplet: Triplet;
  vendor: Vendor;
  extras: ExtraSource[];
  /** From `keyring:` lines. */
  keyrings: Buffer[];
  allowExpired: boolean;
  /** Adds the release's backports, where its mirror has them. */
  backports?: boolean;
  /** Fetches the lists of source packages of the suites that this picks, and no others. */
  sourcesOf?(suite: IndexedSuite): boolean;
  /** For a cross build: the architecture that it is for, whose packages are installed beside the root's own. */
  target?: AptSetup;
}

/** One line of an index's sources.json. */
export interface IndexedSuite {
  repository: string;
  url: string;
  suite: string;
  components: string[];
  date?: string;
  /** In the index of a cross build, where each architecture may have a mirror of its own. */
  architecture?: string;
}

export function suitesOf(index: { path: string }): IndexedSuite[] {
  return JSON.parse(fs.readFileSync(join(index.path, 'sources.json'), 'utf8')) as IndexedSuite[];
}

export function sourcesLine({ url, suite, components, architecture }: IndexedSuite, given: string[]): string {
  const options = [...(architecture ? [`arch=${architecture}`] : []), ...given].join(' ');
  return `deb ${options && `[${options}] `}${[url, suite, ...components].join(' ')}\n`;
}

/** apt copies a list from a `copy:` source, but only links to one from a `file:` source. */
export function aptUrl(url: string): string {
  return url.replace(/^file:/, 'copy:');
}

/**
 * A job that runs one of apt.sh's functions on the index. With `isForTarget`, apt reads a relation as it does
 * Build-Depends. The default solver differs between apt's versions, and Ubuntu's phased updates go by the machine's id.
 */
export function aptJob({ triplet, target }: AptSetup, name: string, job: Partial<Job> = {}, isForTarget = false): Job {
  const TARGET = target?.triplet.architecture ?? '';
  const settings = {
    Dir: `${OUTPUT}/apt`,
    'Dir::State::status': `${OUTPUT}/apt/status`,
    'Dir::State::lists': `${INDEX}/lists`,
    'Dir::Etc::sourcelist': `${INDEX}/sources.list`,
    'Dir::Cache::srcpkgcache': `${INDEX}/cache.bin`,
    'Dir::Cache::pkgcache': '',
    'APT::Architecture': triplet.architecture,
    'APT::Install-Recommends': 'false',
    'APT::Sandbox::User': 'root',
    'APT::Output-Version': '0',
    'APT::Solver': 'internal',
    'APT::Get::Always-Include-Phased-Updates': 'true',
    'Acquire::Languages': 'none',
    'Acquire::ForceHash': 'SHA256',
    'Debug::NoLocking': 'true',
    ...(isForTarget && { 'APT::Get::Host-Architecture': TARGET }),
  };
  const architectures = [triplet.architecture, TARGET].filter(Boolean).map((one) => ['APT::Architectures::', one]);
  const lines = [...Object.entries(settings), ...architectures].map(([key, value]) => `${key} "${value}";\n`);
  const files = { ...job.files, 'apt.conf': lines.join('') };
  return { ...job, script: script({ TARGET }, apt, 'use_index', `${name} "$@"`), files };
}
