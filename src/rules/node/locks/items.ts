/** What the readers of Node's lock files share: a lock file's entries become downloads, and get an address on loopback. */
import { digestOf, hexOf } from '../../../../store/digest.ts';
import type { Item, Texts, Tree } from '../../../contracts/language.ts';
import { damaged, tableOf, textOf, textsOf, type Table } from '../../../project/manifests.ts';
import { checkoutOf, isCommit, repositoryOf, type Checkout } from '../../languages/checkouts.ts';
import { YARNS_REGISTRY } from '../registries.ts';

const PROCESSORS: Record<string, string> = { amd64: 'x64', i386: 'ia32', armhf: 'arm', armel: 'arm', ppc64el: 'ppc64' };

export const processorOf = (architecture: string): string => PROCESSORS[architecture] ?? architecture;

/** Stands for the registry on loopback. local.guest.cjs puts its address there. */
export const LOCAL = 'http://downloads.invalid';

export interface Locked extends Checkout {
  /** Only the build needs it. */
  dev?: boolean;
  /** The address of one that mplayer cannot fetch. */
  foreign?: string;
  /** A checksum of another form of it, which only the client can check, as it installs. */
  clientsSum?: string;
}

/** A lock file, and the project that it is read for. */
export interface LockSource {
  tree: Tree;
  path: string;
  architecture: string;
  /** Each package.json of the project. */
  manifests: Table[];
}

export interface NodeLock {
  items: Locked[];
  /** The line of its client that reads it. */
  line?: number;
  /** The file as the client is to find it offline, where that differs. */
  text?: string;
  /** What a package.json then has in place of a dependency's address. */
  specs?: Texts;
  /** Settings without which the client would not agree with it. */
  settings?: Table;
  notices?: string[];
}

export interface Entry {
  name: string;
  version: unknown;
  integrity?: unknown;
  address: unknown;
  dev: boolean;
  clientsSum?: string;
  /** Has its os and cpu. */
  limits?: Table;
}

/** The strongest of them. */
function sumOf(integrity: string): string | undefined {
  for (const kind of ['sha512', 'sha256', 'sha1']) {
    const value = new RegExp(`${kind}-([A-Za-z0-9+/=]+)`).exec(integrity)?.[1];
    if (value) return `${kind}:${Buffer.from(value, 'base64').toString('hex')}`;
  }
  return undefined;
}

/** registry.guest.cjs finds a file by the same rule. */
export function itemOf(name: string, version: string, integrity: string, url?: string): Item {
  const way = url && decodeURIComponent(new URL(url).pathname);
  const isUsual = !way || way.endsWith(`/${name}/-/${name.replace(/^.*\//, '')}-${version}.tgz`);
  const path = isUsual ? `${name}/${version}.tgz` : `.other/${hexOf(digestOf(way))}.tgz`;
  return {
    name,
    version,
    sum: sumOf(integrity),
    path,
    url: isUsual && YARNS_REGISTRY.test(url ?? '') ? undefined : url,
  };
}

function suitsPlatform({ os, cpu }: Table, architecture: string): boolean {
  const allows = (value: unknown, ours: string): boolean => {
    const list = textsOf([value].flat());
    return (
      !list.includes(`!${ours}`) &&
      (list.every((one) => one.startsWith('!')) || list.includes(ours) || list.includes('any'))
    );
  };
  // An earlier npm knows no libc, and installs such a package for either.
  return allows(os, 'linux') && allows(cpu, processorOf(architecture));
}

export function localAddress({ name, version, path, commit }: Locked): string {
  if (path.startsWith('.')) return `${LOCAL}/${path}${commit ? '.tgz' : ''}`;
  return `${LOCAL}/${name}/-/${name.replace(/^.*\//, '')}-${version}.tgz`;
}

const GIT =
  /^(git(\+\w+)?:|(ssh|github|gitlab|bitbucket):|[\w.-]+@[\w.-]+:|\w[\w.-]*\/[\w.-]+(#|$)|https?:\/\/([^#]*\.git|git(hub|lab)\.com(\/[^/#]+){2})(#|$))/;

export const isFromGit = (spec: unknown): boolean => GIT.test(textOf(spec) ?? '');

/** A repository and a commit, as the clients spell them. Yarn and pnpm lock GitHub's as an archive, mostly without a sum. */
function commitIn(address: string, hasSum: boolean): [url: string, commit: string] | undefined {
  const spelled = address
    .replace(/^https:\/\/codeload\.github\.com\/([^/]+\/[^/]+)\/tar\.gz\//, hasSum ? '$&' : 'github:$1#')
    .replace(/^github:([^#]+?)(\.git)?#/, 'git+https://github.com/$1.git#');
  const [repository = '', commit = ''] = spelled.split(/#(?:commit=)?/);
  const url = isFromGit(spelled) && isCommit(commit) ? repositoryOf(repository) : undefined;
  return url ? [url, commit] : undefined;
}

export function lockedOf({ tree, path }: LockSource, entry: Entry): Locked {
  const { name, clientsSum } = entry;
  const [version = '', integrity = '', address] = [entry.version, entry.integrity, entry.address].map(textOf);
  if (!/^(@\w[\w.-]*\/)?[\w$][\w.$-]*$/.test(name) || !/^\w[\w.+-]*$/.test(version))
    throw damaged(tree, path, `a package has the name "${name}" and the version "${version}"`);
  if (!address) return { ...itemOf(name, version, integrity), clientsSum };
  const commit = commitIn(address, !!integrity);
  if (commit) return checkoutOf(name, version, ...commit);
  const isWeb = /^https?:\/\/[^%]*(%[0-7][0-9a-f][^%]*)*$/i.test(address) && URL.canParse(address);
  if (isWeb && !isFromGit(address)) return { ...itemOf(name, version, integrity, address), clientsSum };
  return { name, version, path: address, foreign: address.replace(/\/\/[^/]*@/, '//') };
}

/** Those for this system, each once. */
export function itemsOf(source: LockSource, entries: Entry[]): Locked[] {
  const found = new Map<string, Locked>();
  for (const entry of entries) {
    if (entry.limits?.optional && !suitsPlatform(entry.limits, source.architecture)) continue;
    const item = lockedOf(source, entry);
    const known = found.get(item.path);
    const dev = (entry.dev && (!known || known.dev)) || undefined;
    found.set(item.path, { ...item, sum: item.sum ?? known?.sum, dev });
  }
  return [...found.values()];
}

/** The tables in which a package.json, or a lock file's entry, names what it needs. */
export const kindsOf = (holder: unknown): Table[] =>
  ['dependencies', 'devDependencies', 'optionalDependencies'].map((kind) => tableOf(tableOf(holder)[kind]));

export function respell(holder: unknown, specs: Texts): void {
  for (const needs of kindsOf(holder))
    for (const [name, spec] of Object.entries(needs))
      if (Object.hasOwn(specs, spec as string)) needs[name] = specs[spec as string];
}

/**
 * The names that a production install can lead to, for a lock file that does not mark them. It goes by name alone,
 * since overrides and patches lead from one version to another.
 */
export function productionNames(manifests: Table[], entries: [name: string, entry: unknown][]): Set<string> {
  const needsOf = (holder: unknown): string[] =>
    ['dependencies', 'optionalDependencies', 'peerDependencies'].flatMap((kind) =>
      Object.keys(tableOf(tableOf(holder)[kind])),
    );
  const needs = new Map<string, string[]>();
  for (const [name, entry] of entries) needs.set(name, [...(needs.get(name) ?? []), ...needsOf(entry)]);
  const reached = new Set(manifests.flatMap(needsOf));
  for (const name of reached) for (const other of needs.get(name) ?? []) reached.add(other);
  return reached;
}

/** `@a/b@^1` has the name `@a/b` and the range `^1`. */
export function partsOf(descriptor: string): [name: string, range: string] {
  const cut = descriptor.indexOf('@', 1);
  return cut < 0 ? [descriptor, ''] : [descriptor.slice(0, cut), descriptor.slice(cut + 1)];
}
