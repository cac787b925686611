/** Hands a run's files to the user, and loses none that is there. */
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { digestOfFile, type Digest } from '../../store/digest.ts';
import { MplayerError } from '../../store/error.ts';
import { lstat } from '../../store/files.ts';
import { SIGNATURE_ENDING } from '../contracts/signer.ts';
import { RECORD } from '../project/repository-record.ts';
import type { Root } from '../roots/root.ts';
import { someOf } from '../text/words.ts';
import { tripletName, type Triplet } from '../triplet.ts';
import type { Run } from '../stages/run.ts';
import type { Output } from '../check/packages.ts';
import { OutputFolder, digestAt } from './folder.ts';
import type { Repository } from './repository.ts';
import { SBOM_ENDING, dropStaleSbom } from './sbom.ts';
import type { Signer } from './signer.ts';

type Wanted = Output & { digest: Digest };
type Placed = Wanted & { path: string; current?: Digest };

const releaseOf = ({ type, release }: Triplet): string => `${type} ${release}`;

/** Where a triplet's files go when their names are taken. */
const ownFolder = ({ empty, options }: Run): string => join(options.output, tripletName(empty.platform.triplet, '-'));

/** The release whose package a file is, when that is not this run's. */
function otherRelease({ steps, empty }: Run, digest?: Digest): string | undefined {
  return digest && steps.store.otherOwner(digest, releaseOf(empty.platform.triplet));
}

/** The folder that has all these files already, and has them for this release. */
export function folderWith(run: Run, names: string[]): string | undefined {
  const has = (path: string): boolean => lstat(path) !== undefined && !otherRelease(run, digestAt(path));
  if (names.length === 0) return undefined;
  return [run.folder, ownFolder(run)].find((folder) => names.every((name) => has(join(folder, name))));
}

/** Each with what is in its place now. */
function compare(files: Wanted[], folder: string): Placed[] {
  return files.map((one) => ({ ...one, path: join(folder, one.name), current: digestAt(join(folder, one.name)) }));
}

/** Another release's package stays: these then go in a folder of their own. */
function placeFor(run: Run, files: Wanted[], folder: string): string {
  const taken = compare(files, folder).find(({ current, digest }) => current !== digest && otherRelease(run, current));
  if (!taken) return folder;
  const text = `${taken.path} is the package for ${otherRelease(run, taken.current)}, so this one goes in ${ownFolder(run)}`;
  run.steps.emit({ type: 'notice', text });
  return ownFolder(run);
}

/** A signature goes with its package. */
function isForeign({ steps }: Run, { path, name, current }: Placed): boolean {
  if (!current) return lstat(path) !== undefined;
  return !name.endsWith(SIGNATURE_ENDING) && !steps.store.wroteOutput(current, basename(name));
}

function inTheWay(paths: string[]): MplayerError {
  return new MplayerError(
    'output-exists',
    `Already there with other bytes, and not from this store: ${someOf(paths)}`,
    {
      hint: 'Nothing was delivered. Replace it with --force, keep it with --skip-existing, or choose another --output or --revision.',
    },
  );
}

function dropStaleSignature({ steps }: Run, path: string): void {
  const digest = digestAt(path);
  if (!digest || !steps.store.wroteOutput(digest, basename(path))) return;
  fs.unlinkSync(path);
  steps.emit({ type: 'notice', text: `removed ${path}, which signed an earlier package. --sign-key writes a new one` });
}

/** What one project hands over for one triplet, and where that goes. */
export interface Parcel {
  folder: string;
  outputs: Wanted[];
  sourceFolder: string;
  sources: Wanted[];
}

export function parcelOf(run: Run, outputs: Output[], sources: Output[]): Parcel {
  const hashed = (some: Output[]): Wanted[] => some.map((one) => ({ ...one, digest: digestOfFile(one.file) }));
  const [own, others] = [hashed(outputs), hashed(sources)];
  const [folder, sourceFolder] = [placeFor(run, own, run.folder), placeFor(run, others, run.sourceFolder)];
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
   * --skip-existing it returns the files that are in the way.
   */
  deliver(run: Run, parcels: Parcel[], root: RootOf): Promise<string[]> {
    const { steps } = run;
    return OutputFolder.with(steps, parcels[0]!.folder, async (held) => {
      const own = parcels.flatMap(({ outputs, folder }) => compare(outputs, folder));
      const files = [...own, ...parcels.flatMap(({ sources, sourceFolder }) => compare(sources, sourceFolder))];
      for (const one of files) this.refuseClash(one, files, steps.name);
      const changed = files.filter(({ current, digest }) => current !== digest);
      const kept = this.terms.force ? [] : changed.filter((one) => isForeign(run, one)).map(({ path }) => path);
      if (kept.length > 0 && this.terms.skipExisting) return kept;

      const repository = await this.repositoryIn(run, held, own);
      if (kept.length > 0) throw inTheWay(kept);
      for (const { path, file } of changed) await held.stage(path, file);
      const isIndexed = await repository?.stageIndex(root);
      const names = new Set(files.map(({ name }) => name));
      for (const { name, path, digest, current } of files) {
        this.delivered.set(path, { digest, triplet: steps.name });
        steps.store.noteOutput(digest, basename(name));
        if (current !== digest || !otherRelease(run, digest))
          steps.store.noteOwner(digest, releaseOf(run.empty.platform.triplet));
        if (!names.has(name + SBOM_ENDING)) dropStaleSbom(steps, path, digest, current !== digest);
        if (current !== digest && !names.has(name + SIGNATURE_ENDING)) dropStaleSignature(run, path + SIGNATURE_ENDING);
      }
      await held.commit(isIndexed);
      repository?.dropOldIndex();
      return [];
    });
  }

  /** For a triplet that is skipped, whose packages are in `folder` already. */
  async index(run: Run, folder: string, names: string[], root: RootOf): Promise<void> {
    if (!this.isRepository(folder)) return;
    await OutputFolder.with(run.steps, folder, async (held) => {
      const repository = await this.repositoryIn(run, held, [], names);
      if (await repository?.stageIndex(root)) await held.commit(true);
      repository?.dropOldIndex();
    });
  }

  /** Throws where the files would break a repository. */
  private async repositoryIn(
    { steps, empty }: Run,
    folder: OutputFolder,
    files: Placed[],
    names = files.map(({ name }) => name),
  ): Promise<Repository | undefined> {
    const replaces = files.some(({ current, digest }) => current && current !== digest);
    if (!replaces && !this.isRepository(folder.path)) return undefined;
    return (await import('./repository.ts')).openRepository(steps, empty.platform, folder, {
      ...this.terms,
      files,
      names,
    });
  }

  private refuseClash({ path, digest }: Placed, beside: Placed[], triplet: string): void {
    const other = this.delivered.get(path) ?? { ...beside.find((one) => one.path === path)!, triplet };
    if (!other || other.digest === digest) return;
    throw new MplayerError('name-clash', `${path} is also the name of a different package, for ${other.triplet}`, {
      hint: 'Build the two with different --output folders.',
    });
  }
}
