/** The `repository:` lines for dnf. */
import { isAbsolute } from 'node:path';
import { extraRepositories, type Config, type ExtraRepository } from '../../../config/config.ts';
import type { Triplet } from '../../../triplet.ts';
import { badLine } from '../../repositories.ts';
import type { ExtraSource } from './setup.ts';

/** Extra Packages for Enterprise Linux: its word in `repository:`, `mirror:` and `keyring:` lines, and in a lock file. */
export const EPEL = 'epel';

const EPEL_MIRROR = 'https://dl.fedoraproject.org/pub/epel';

/**
 * From release 10, the plain folder follows CentOS Stream, and may need libraries that no point release has yet. The one
 * that ends in z follows the latest point release.
 */
export function epelSource(release: string, basearch: string, stream: boolean, config: Config): ExtraSource {
  const folder = Number(release) < 10 || stream ? release : `${release}z`;
  const [url, ...fallbacks] = (config.mirrors[EPEL] ?? [EPEL_MIRROR]).map(
    (top) => `${top}/${folder}/Everything/${basearch}`,
  );
  return {
    url: url!,
    name: EPEL,
    fallbacks,
    knownKeys: config.keyrings[EPEL] ?? { folder: 'epel', name: `RPM-GPG-KEY-EPEL-${release}` },
    checks: { packages: true, lists: false },
  };
}

/** What the words of a line mean for one triplet. */
interface Target {
  releasever: string;
  basearch: string;
  /** COPR's name for the distribution, such as fedora or epel. */
  coprSystem: string;
  /** Absent where EPEL is not for the distribution. */
  epel?: ExtraSource;
}

const COPR = 'https://download.copr.fedorainfracloud.org/results';

export const isUrl = (text: string): boolean => /^(https?|file):\/\//.test(text) && URL.canParse(text);

/** Reads `epel`, `copr:OWNER/PROJECT` or `URL`, then dnf's `gpgkey=`, `gpgcheck=` and `repo_gpgcheck=`, or apt's words for the first two. */
function parseExtraSource(line: ExtraRepository, target: Target, coprTop: string): ExtraSource {
  const refuse = (cause: string): never => {
    const hint = `After the release, write ${target.epel ? 'epel, ' : ''}copr:OWNER/PROJECT, or a URL followed by gpgkey=/PATH or gpgkey=URL.`;
    throw badLine(line, cause, hint);
  };
  const expand = (word: string): string =>
    word.replace(/\$\{?(releasever|basearch)\b\}?/g, (_, name: 'releasever' | 'basearch') => target[name]);
  const [first = '', ...options] = line.words.map(expand);
  const copr = /^copr:(@?\w[\w.+-]*)\/(\w[\w.+-]*)$/.exec(first);
  const known = first.toLowerCase() === EPEL ? (target.epel ?? refuse('EPEL is only for Enterprise Linux')) : undefined;
  if (!known && !copr && !isUrl(first)) refuse(`"${first}" is not a dnf repository`);

  const checks = { packages: true, lists: false };
  const project = copr && `${coprTop}/${copr[1]}/${copr[2]}`;
  const chroot = `${target.coprSystem}-${target.releasever}-${target.basearch}`;
  const source: ExtraSource = project
    ? { url: `${project}/${chroot}`, key: `${project}/pubkey.gpg`, checks }
    : { ...(known ?? { url: new URL(first).href.replace(/\/+$/, '') }), checks };
  for (const option of options) {
    const key = /^(?:gpgkey|signed-by)=(.+)$/.exec(option)?.[1];
    if (key)
      source.key = isUrl(key) || isAbsolute(key) ? key : refuse(`the key ${key} is neither a URL nor an absolute path`);
    else if (['gpgcheck=0', 'trusted=yes'].includes(option)) checks.packages = false;
    else if (option === 'repo_gpgcheck=1') checks.lists = true;
    else if (!['gpgcheck=1', 'repo_gpgcheck=0'].includes(option)) refuse(`unknown option "${option}"`);
  }
  if (source.key) delete source.knownKeys;
  return source;
}

/** A triplet's `repository:` lines. */
export function extraSources(triplet: Triplet, config: Config, target: Target): ExtraSource[] {
  const coprTop = config.mirrors.copr?.[0] ?? COPR;
  return extraRepositories(config, triplet).map((line) => parseExtraSource(line, target, coprTop));
}
