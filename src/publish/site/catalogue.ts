/** The packages of one shelf, and the rules for which of them stay. */
import type { Digest } from '../../../store/digest.ts';
import type { Named, RepositoryFormat } from '../../contracts/repository.ts';
import { compareTexts, versionParts } from '../../ecosystems/versions.ts';
import { sortedSet } from '../../text/words.ts';
import { NO_LISTING } from '../listing.ts';
import type { CatalogueData, Offer, Published, ShelfRecord } from './record.ts';

/** From --remove. */
export interface Removal {
  name: string;
  version?: string;
}

/** The page names no more. */
const [MOST_NAMES, MOST_FILES, MAX_SUMMARY] = [200, 40, 200];

const idOf = ({ name, version, architecture }: Named): string => `${name} ${version} ${architecture}`;

export const pathsOf = ({ path, beside }: Published): string[] => [path, ...Object.keys(beside ?? {})];

/** Each family spells a version's revision in its own way, so the upstream version will do, with or without its epoch. */
function isVersion(whole: string, wanted = whole): boolean {
  const [epoch, upstream, revision] = versionParts(whole);
  return [whole, upstream, `${epoch}:${upstream}`, `${upstream}-${revision}`].includes(wanted);
}

function groupBy(packages: Published[], keyOf: (one: Published) => string): Published[][] {
  const groups = new Map<string, Published[]>();
  for (const one of packages) {
    const key = keyOf(one);
    if (!groups.get(key)?.push(one)) groups.set(key, [one]);
  }
  return [...groups.values()];
}

export class Catalogue {
  readonly before: CatalogueData;
  readonly withdrawn: CatalogueData['withdrawn'];
  readonly added = new Set<Published>();
  readonly dropped: Published[] = [];
  private readonly byId: Map<string, Published>;

  constructor(
    private readonly compare: RepositoryFormat['compare'],
    before?: CatalogueData,
  ) {
    this.before = before ?? { ...NO_LISTING, withdrawn: {} };
    this.withdrawn = { ...this.before.withdrawn };
    this.byId = new Map(this.before.packages.map((one) => [idOf(one), one]));
  }

  get packages(): Published[] {
    return [...this.byId.values()];
  }

  /** As a listing has them. */
  inOrder(): Published[] {
    return this.packages.sort((a, b) => compareTexts(a.path, b.path));
  }

  find(one: Named): Published | undefined {
    return this.byId.get(idOf(one));
  }

  /** The bytes that a version had, if it was here once. */
  formerBytes(one: Named): Digest | undefined {
    return this.withdrawn[idOf(one)];
  }

  add(one: Published): void {
    this.byId.set(idOf(one), one);
    this.added.add(one);
  }

  drop(some: Published[]): void {
    for (const one of some) {
      this.byId.delete(idOf(one));
      // No client has seen one that came in this run.
      if (this.added.delete(one)) continue;
      this.withdrawn[idOf(one)] = one.digest;
      this.dropped.push(one);
    }
  }

  /** The highest version first. */
  newestFirst(some: Published[]): Published[] {
    return some.toSorted((a, b) => this.compare(b.version, a.version));
  }

  /** Drops the named packages. Their symbols go too, and their source when no package of that is left. */
  remove({ name, version }: Removal): Published[] {
    const named = this.packages.filter((one) => one.name === name && isVersion(one.version, version));
    const binaries = named.filter(({ kind }) => kind === 'binary');
    const releaseOf = ({ source, version }: Published): string => `${source} ${version}`;
    const left = new Set(
      this.packages.filter((one) => one.kind === 'binary' && !binaries.includes(one)).map(releaseOf),
    );
    const releases = new Set(binaries.map(releaseOf));
    const follows = (one: Published): boolean =>
      one.kind !== 'binary' &&
      releases.has(releaseOf(one)) &&
      (!left.has(releaseOf(one)) || (one.kind === 'debug' && one.name.replace(/-\w+$/, '') === name));
    const gone = binaries.length > 0 ? [...binaries, ...this.packages.filter(follows)] : named;
    this.drop(gone);
    return gone;
  }

  /** Leaves so many versions of each name, for each architecture. Returns the others. */
  prune(keep: number): Published[] {
    const groups = groupBy(this.packages, ({ name, architecture }) => `${name} ${architecture}`);
    const gone = groups.flatMap((group) => (group.length > keep ? this.newestFirst(group).slice(keep) : []));
    this.drop(gone);
    return gone;
  }

  /** For the page. */
  offers(without: string, summaryOf: (one: Published) => string): Pick<ShelfRecord, 'offers' | 'more'> {
    const binaries = this.packages.filter(({ kind, name }) => kind === 'binary' && name !== without);
    const names = sortedSet(binaries.map(({ name }) => name));
    const shown = new Set(names.slice(0, MOST_NAMES));
    const groups = groupBy(
      binaries.filter(({ name }) => shown.has(name)),
      ({ name }) => name,
    );
    const offers = groups.map((group): Offer => {
      const sorted = this.newestFirst(group).slice(0, MOST_FILES);
      const files = sorted.map(({ version, architecture, path }) => ({ version, architecture, path }));
      return { name: sorted[0]!.name, summary: summaryOf(sorted[0]!).slice(0, MAX_SUMMARY), files };
    });
    return { offers: offers.sort((a, b) => compareTexts(a.name, b.name)), more: names.length - shown.size };
  }
}
