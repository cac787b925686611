/** Hands a run's files to the user, and loses none that is there. */
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { digestOfFile, hexOf, type Digest } from '../../store/digest.ts';
import { MplayerError } from '../../store/error.ts';
import { lstat } from '../../store/files.ts';
import type { Store } from '../../store/store.ts';
import { SBOM_ENDING, type Output } from '../check/packages.ts';
import { SIGNATURE_ENDING } from '../contracts/handover.ts';
import type { Steps } from '../engine/steps.ts';
import { RECORD } from '../project/repository-record.ts';
import { digestAt } from '../roots/host-files.ts';
import type { Platform, Root } from '../roots/root.ts';
import { someOf } from '../text/words.ts';
import { OutputFolder } from './folder.ts';
import type { Signer } from './signer.ts';

type Wanted = Output & { digest: Digest };
type Placed = Wanted & { path: string; current?: Digest };

/** Where one triplet's files go. */
export interface Destination {
  readonly steps: Steps;
  readonly platform: Platform;
  /** For its packages. */
  readonly folder: string;
  /** A source package is made for one triplet, but its name does not say so. */
  readonly sourceFolder: string;
  /** For either, when their names are taken. */
  readonly ownFolder: string;
}

const releaseOf = ({ triplet }: Platform): string => `${triplet.type} ${triplet.release}`;

/** The release whose package a file is, when that is not this one. */
function otherRelease({ steps, platform }: Destination, digest?: Digest): string | undefined {
  return digest && steps.store.otherOwner(digest, releaseOf(platform));
}

/** The folder that has all these files already, and has them for this release. */
export function folderWith(to: Destination, names: string[]): string | undefined {
  const has = (path: string): boolean => lstat(path) !== undefined && !otherRelease(to, digestAt(to.steps, path));
  if (names.length === 0) return undefined;
  return [to.folder, to.ownFolder].find((folder) => names.every((name) => has(join(folder, name))));
}

/** Each with what is in its place now. */
function compare(steps: Steps, files: Wanted[], folder: string): Placed[] {
  return files.map((one) => {
    const path = join(folder, one.name);
    return { ...one, path, current: digestAt(steps, path) };
  });
}

/** Another release's package stays: these then go in a folder of their own. */
function placeFor(to: Destination, files: Wanted[], folder: string): string {
  const { steps, ownFolder } = to;
  const taken = compare(steps, files, folder).find(
    (one) => one.current !== one.digest && otherRelease(to, one.current),
  );
  if (!taken) return folder;
  steps.notice(`${taken.path} is the package for ${otherRelease(to, taken.current)}, so this one goes in ${ownFolder}`);
  return ownFolder;
}

/** A signature goes with its package. */
function isForeign(store: Store, { path, name, current }: Placed): boolean {
  if (!current) return lstat(path) !== undefined;
  return !name.endsWith(SIGNATURE_ENDING) && !store.wroteOutput(current, basename(name));
}

function inTheWay(paths: string[]): MplayerError {
  const message = `Already there with other bytes, and not from this store: ${someOf(paths)}`;
  return new MplayerError('output-exists', message, {
    hint: 'Nothing was delivered. Replace it with --force, keep it with --skip-existing, or choose another --output or --revision.',
  });
}

const MAX_SBOM_BYTES = 64 << 20;

/** mplayer's own have this property. */
const OWN_SBOM = /"name":\s*"mplayer:source"/;

/** Removes mplayer's SBOM of another package than the one with this digest. Anyone else's stays, with a warning. */
function dropStaleSbom(steps: Steps, path: string, digest: Digest, replaced: boolean): void {
  const file = path + SBOM_ENDING;
  const stats = lstat(file);
  if (!stats) return;
  const text = stats.isFile() && stats.size <= MAX_SBOM_BYTES ? fs.readFileSync(file, 'utf8') : '';
  if (text.includes(hexOf(digest))) return;
  if (OWN_SBOM.test(text)) {
    fs.rmSync(file, { force: true });
    steps.notice(`removed ${file}, which described an earlier package. --sbom writes a new one`);
  } else if (replaced) steps.warn(`${file} is not mplayer's, and is older than the package beside it`);
}

function dropStaleSignature(steps: Steps, path: string): void {
  const digest = digestAt(steps, path);
  if (!digest || !steps.store.wroteOutput(digest, basename(path))) return;
  fs.unlinkSync(path);
  steps.notice(`removed ${path}, which signed an earlier package. --sign-key writes a new one`);
}

/** What one project hands over for one triplet, and where that goes. */
export interface Parcel {
  folder: string;
  outputs: Wanted[];
  sourceFolder: string;
  sources: Wanted[];
}

export function parcelOf(to: Destination, outputs: Output[], sources: Output[]): Parcel {
  const hashed = (some: Output[]): Wanted[] => some.map((one) => ({ ...one, digest: digestOfFile(one.file) }));
  const [own, others] = [hashed(outputs), hashed(sources)];
  const [folder, sourceFolder] = [placeFor(to, own, to.folder), placeFor(to, others, to.sourceFolder)];
  return { folder, outputs: own, sourceFolder, sources: others };
}

/** Gives a root with the base at least, when an index has to be made. */
type RootOf = () => Promise<Root>;

export interface Terms {
  force: boolean;
  skipExisting: boolean;
  /** Make the folder a repository, if it is none yet. */
  repository: boolean;
  signer?: Signer;
}

/** One instance serves a whole run, so that it can tell when two triplets want one name. */
export class Delivery {
  private readonly delivered = new Map<string, { digest: Digest; triplet: string }>();

  constructor(private readonly terms: Terms) {}

  /** Whether the folder is one, or is to become one. */
  isRepository(folder: string): boolean {
    return this.terms.repository || lstat(join(folder, RECORD)) !== undefined;
  }

  /**
   * Writes all the files of some parcels for one folder, or none. A repository gets its new index with them. With
   * --skip-existing it returns the files that are in the way. `present` are the triplet's files, for one that is skipped.
   */
  deliver(to: Destination, folder: string, parcels: Parcel[], root: RootOf, present?: string[]): Promise<string[]> {
    const { steps, platform } = to;
    const { force, skipExisting } = this.terms;
    const writer = { signal: steps.session.signal, activity: steps.activity, command: 'build', option: '--output' };
    return OutputFolder.with(writer, folder, async (held) => {
      const own = parcels.flatMap(({ outputs }) => compare(steps, outputs, folder));
      const files = [...own, ...parcels.flatMap(({ sources, sourceFolder }) => compare(steps, sources, sourceFolder))];
      this.refuseClashes(files, steps.name);
      const changed = files.filter(({ current, digest }) => current !== digest);
      const kept = force ? [] : changed.filter((one) => isForeign(steps.store, one)).map(({ path }) => path);
      if (kept.length > 0 && skipExisting) return kept;

      const mayBreakIndex =
        this.isRepository(folder) || own.some(({ current, digest }) => current && current !== digest);
      const options = { ...this.terms, files: own, names: present ?? own.map(({ name }) => name) };
      const repositories = mayBreakIndex ? await import('./repository.ts') : undefined;
      const repository = await repositories?.openRepository(steps, platform, held, options);
      if (kept.length > 0) throw inTheWay(kept);
      for (const { path, file } of changed) await held.stage(path, file);
      const isIndexed = await repository?.stageIndex(root);
      const names = new Set(files.map(({ name }) => name));
      for (const { name, path, digest, current } of files) {
        this.delivered.set(path, { digest, triplet: steps.name });
        steps.store.noteOutput(digest, basename(name));
        if (current !== digest || !otherRelease(to, digest)) steps.store.noteOwner(digest, releaseOf(platform));
        if (!names.has(name + SBOM_ENDING)) dropStaleSbom(steps, path, digest, current !== digest);
        if (current !== digest && !names.has(name + SIGNATURE_ENDING))
          dropStaleSignature(steps, path + SIGNATURE_ENDING);
      }
      await held.commit(() => !!isIndexed);
      repository?.finish();
      return [];
    });
  }

  /** For a triplet that is skipped, whose packages are in `folder` already. */
  async index(to: Destination, folder: string, names: string[], root: RootOf): Promise<void> {
    if (this.isRepository(folder)) await this.deliver(to, folder, [], root, names);
  }

  private refuseClashes(files: Placed[], triplet: string): void {
    const taken = new Map(this.delivered);
    for (const { path, digest } of files) {
      const other = taken.get(path) ?? { digest, triplet };
      if (other.digest !== digest)
        throw new MplayerError('name-clash', `${path} is also the name of a different package, for ${other.triplet}`, {
          hint: 'Build the two with different --output folders.',
        });
      taken.set(path, other);
    }
  }
}
