/** Hands a run's files to the user, and loses none that is there. */
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { digestOfFile, type Digest } from '../../../store/digest.ts';
import { MplayerError } from '../../../store/error.ts';
import { lstat } from '../../../store/files.ts';
import { SIGNATURE_ENDING } from '../../contracts/signer.ts';
import { tripletName, type Triplet } from '../../triplet.ts';
import type { Run } from '../run.ts';
import { makeOutputFolder, writeAtomically, type Output } from './files.ts';
import { SBOM_ENDING, dropStaleSbom } from './sbom-file.ts';

export interface Handed {
  folder: string;
  /** The files that are in the way, and not mplayer's. With any, nothing was written. */
  kept: string[];
}

type Wanted = Output & { digest: Digest };

const releaseOf = ({ type, release }: Triplet): string => `${type} ${release}`;

const digestAt = (path: string): Digest | undefined => (lstat(path)?.isFile() ? digestOfFile(path) : undefined);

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
function compare(files: Wanted[], folder: string): (Wanted & { path: string; current?: Digest })[] {
  return files.map((one) => ({ ...one, path: join(folder, one.name), current: digestAt(join(folder, one.name)) }));
}

function dropStaleSignature({ steps }: Run, path: string): void {
  const digest = digestAt(path);
  if (!digest || !steps.store.wroteOutput(digest, basename(path))) return;
  fs.unlinkSync(path);
  steps.emit({ type: 'notice', text: `removed ${path}, which signed an earlier package. --sign-key writes a new one` });
}

/** One instance serves a whole run, so that it can tell when two triplets want one name. */
export class Delivery {
  private readonly delivered = new Map<string, { digest: Digest; triplet: string }>();

  constructor(private readonly force: boolean) {}

  /** Writes all the files, or none. Another release's package stays: these then go in a folder of their own. */
  deliver(run: Run, outputs: Output[]): Handed {
    const { steps } = run;
    const { store } = steps;
    const wanted = outputs.map((output) => ({ ...output, digest: digestOfFile(output.file) }));
    let [folder, files] = [run.folder, compare(wanted, run.folder)];
    const taken = files.find(({ current, digest }) => current !== digest && otherRelease(run, current));
    if (taken) {
      folder = ownFolder(run);
      files = compare(wanted, folder);
      const text = `${taken.path} is the package for ${otherRelease(run, taken.current)}, so this one goes in ${folder}`;
      steps.emit({ type: 'notice', text });
    }
    for (const { path, digest } of files) this.refuseClash(path, digest);
    // A signature goes with its package.
    const foreign = files.filter(
      ({ path, name, digest, current }) =>
        current !== digest &&
        lstat(path) &&
        !(current && (name.endsWith(SIGNATURE_ENDING) || store.wroteOutput(current, basename(name)))),
    );
    if (foreign.length > 0 && !this.force) return { folder, kept: foreign.map(({ path }) => path) };

    makeOutputFolder(folder);
    const names = new Set(files.map(({ name }) => name));
    for (const { name, file, path, digest, current } of files) {
      this.delivered.set(path, { digest, triplet: steps.name });
      store.noteOutput(digest, basename(name));
      if (current !== digest || !otherRelease(run, digest))
        store.noteOwner(digest, releaseOf(run.empty.platform.triplet));
      if (!names.has(name + SBOM_ENDING)) dropStaleSbom(steps, path, digest, current !== digest);
      if (current === digest) continue;
      if (!names.has(name + SIGNATURE_ENDING)) dropStaleSignature(run, path + SIGNATURE_ENDING);
      makeOutputFolder(dirname(path));
      writeAtomically(path, (temporary) => {
        fs.copyFileSync(file, temporary, fs.constants.COPYFILE_EXCL | fs.constants.COPYFILE_FICLONE);
        fs.chmodSync(temporary, 0o644);
      });
    }
    return { folder, kept: [] };
  }

  private refuseClash(path: string, digest: Digest): void {
    const other = this.delivered.get(path);
    if (!other || other.digest === digest) return;
    throw new MplayerError('name-clash', `${path} is also the name of a different package, for ${other.triplet}`, {
      hint: 'Build the two with different --output folders.',
    });
  }
}
