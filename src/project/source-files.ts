/** A project's source: what the scan finds, less what the review takes out. */
import { digestOf, type Digest } from '../../store/digest.ts';
import type { Store } from '../../store/store.ts';
import { keyOf, recipeOf } from '../../layers/work/recipe.ts';
import { someOf } from '../text/words.ts';
import { areUnchanged } from './host-files.ts';
import { currentScan } from './last-scan.ts';
import type { Project } from './project.ts';
import type { Review } from './review/review.ts';
import type { Traces } from './review/traces.ts';
import { digestOfEntries, type ScanOptions, type SourceEntry } from './scan-source.ts';

/** A store knows the files that --sign-key has named by their content, so that no later run takes one for source. */
const NOTE = 'signing key';

const idOf = (content: Digest): Digest => digestOf(`${content} ${NOTE}`);

/** The note outlasts gc, as that of an output does. */
export const noteSigningKey = (store: Store, content: Digest): void => store.noteOutput(idOf(content), NOTE);

const isSigningKey = (store: Store, content: Digest): boolean => store.wroteOutput(idOf(content), NOTE);

export interface SourceFiles extends Omit<Review, 'dropped' | 'old' | 'seen'> {
  /** A cached build of a large project must not ask for them. */
  readonly entries: SourceEntry[];
  digest: Digest;
  /** The memos and blobs that the next scan will want. */
  holds: string[];
}

export interface SourceOptions extends ScanOptions {
  traces(): Promise<Traces[]>;
  /** Leaves out what git ignores, and mplayer.toml. */
  bare?: boolean;
}

/** The variables that lead to git's settings. */
const FOR_GIT = /^(HOME|XDG_CONFIG_HOME|SUDO_(UID|USER)|GIT_CONFIG_.*)$/;

/** The last review of a folder. */
interface Stored extends Review {
  inputs: string;
  /** Of the entries that it leaves. */
  digest: Digest;
  blobs: Digest[];
}

function apply(entries: SourceEntry[], { dropped, old, cleaned }: Review): SourceEntry[] {
  if (dropped.length + old.length + cleaned.length === 0) return entries;
  const contents = new Map(cleaned);
  const all = entries.map((entry): SourceEntry | undefined =>
    contents.has(entry.path) ? { ...entry, content: contents.get(entry.path) } : entry,
  );
  for (const place of old) all[place] = { ...all[place]!, old: true };
  for (const place of dropped) all[place] = undefined;
  return all.filter((entry) => entry !== undefined);
}

/** `program` names this mplayer, since another may judge otherwise. */
export async function sourceFiles(
  store: Store,
  project: Project,
  program: string,
  options: SourceOptions,
): Promise<SourceFiles> {
  const scan = await currentScan(store, project, program, options);
  const { special, marks, digest: scanned } = scan;
  const used = scan.secretive
    .filter(([, content]) => !project.isReleased && isSigningKey(store, content))
    .map(([path]) => path);
  const variables = Object.entries(process.env).filter(([name]) => FOR_GIT.test(name));
  const inputs = digestOf(JSON.stringify([program, scanned, marks, used, variables.sort()]));
  const key = keyOf(recipeOf('review', [], { folder: project.folder, bare: options.bare || undefined }));
  let found = store.memo<Stored>(key);
  if (
    found?.inputs !== inputs ||
    !found.seen ||
    !areUnchanged(found.seen) ||
    !found.blobs.every((blob) => store.hasBlob(blob))
  ) {
    const { review } = await import('./review/review.ts');
    const blobs: Digest[] = [];
    const keep = (bytes: Buffer): Digest => {
      const digest = digestOf(bytes);
      blobs.push(store.hasBlob(digest) ? digest : store.putBlob(bytes));
      return digest;
    };
    const fresh = await review(project, scan, await options.traces(), keep, { bare: options.bare, used });
    const left = apply(scan.entries, fresh);
    found = { ...fresh, inputs, blobs, digest: left === scan.entries ? scanned : digestOfEntries(left) };
    store.putMemo(key, found);
  }
  const odd = special.length > 0 ? [`sockets, fifos and devices are not part of the source: ${someOf(special)}`] : [];
  const stored = found;
  let entries: SourceEntry[] | undefined;
  return {
    ...found,
    get entries() {
      return (entries ??= apply(scan.entries, stored));
    },
    warnings: [...odd, ...found.warnings],
    holds: [...scan.holds, key, ...found.blobs],
  };
}
