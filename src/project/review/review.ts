/** Looks into a scan's files and at git, to learn what names alone do not tell. It runs only when either has changed. */
import { pathIn, toText, type Bytes } from '../../../layers/tree/entry.ts';
import type { Digest } from '../../../store/digest.ts';
import { gitViewOf, type Standing, type GitView, type Part } from '../git/standing.ts';
import type { SourceEntry, SourceScan } from '../scan-source.ts';
import { THIRD_PARTY, Files, folderOf } from './files.ts';
import { lstat } from '../../../store/files.ts';
import { FOR_THIS_PROCESSOR } from '../../processor.ts';
import { someOf } from '../../text/words.ts';
import type { Checkout } from '../git/checkout.ts';
import { HostFiles, type Seen } from '../host-files.ts';
import { IGNORE_FILE, MANIFEST_FILE, ignoreFileOf } from '../left-out.ts';
import type { Project } from '../project.ts';
import { isPgpKey } from '../secrets.ts';
import { askersAmong, buildFilesOf } from './build-files.ts';
import { isOnlyNpm, leftoversIn, waysTo } from './leftovers.ts';
import { wishesOf, type Wishes } from './release.ts';
import type { Traces } from './traces.ts';
import { windowsFiles } from './windows-files.ts';

/** A file that git ignores, or one that it does not track and that looks like a secret. */
export interface Guarded {
  path: Bytes;
  content: Digest;
  secret?: true;
  /** A file that is neither has the same content. */
  twin?: true;
}

/** `secretive` are the files that look like secrets. */
function guardedAmong(entries: SourceEntry[], secretive: Set<Bytes>, standingOf: (path: Bytes) => Standing): Guarded[] {
  const isSecret = (path: Bytes): boolean =>
    secretive.has(path) && !THIRD_PARTY.test(path) && standingOf(path) !== 'tracked';
  const guarded = new Set(
    entries.filter(({ path, content }) => content && (isSecret(path) || standingOf(path) === 'ignored')),
  );
  const others = new Set(guarded.size > 0 ? entries.filter((one) => !guarded.has(one)).map((one) => one.content) : []);
  return [...guarded].map(({ path, content }) => ({
    path,
    content: content!,
    secret: isSecret(path) || undefined,
    twin: others.has(content) || undefined,
  }));
}

/** A checkout whose history the build asks for. */
export interface Asked {
  /** From the project's folder: empty, or with a slash at its end. */
  folder: Bytes;
  checkout: Checkout;
  /** A file that asks. */
  by: string;
  /** Blobs of sorted paths, each ended by a NUL: the tracked files that are not deleted, and those in the source. */
  tracked: Digest;
  present: Digest;
  /** A blob with patterns, from the project's top, of the files whose content no checkout of mplayer's may have. */
  withheld: Digest;
}

export interface Review {
  /** Places in the scan's entries. */
  dropped: number[];
  old: number[];
  /** The files that get Unix line endings, with the content that they then have. */
  cleaned: [path: Bytes, content: Digest][];
  warnings: string[];
  notices: string[];
  /** A blob with the Guarded files that .mplayerignore does not ask for, as JSON, if there are any. */
  guarded?: Digest;
  /** The files that git does not track and that look like secrets, asked for or not. */
  secrets: string[];
  asked: Asked[];
  /** The languages whose clients the build's files name. */
  calls: string[];
  wishes: Wishes;
  /** A file of the build that names an option such as -march=native. */
  native?: string;
  /** The other files that all this rests on. Nothing, when a file changed meanwhile. */
  seen?: Seen[];
}

/** A source package is upstream's, and none of it is judged. */
const ALL_TRACKED: GitView = { parts: [], warnings: [], standingOf: () => 'tracked' };

type Keep = (bytes: Buffer) => Digest;

function askedOf(
  project: Project,
  { folder, checkout, tracked }: Part,
  by: Bytes,
  kept: SourceEntry[],
  keep: Keep,
): Omit<Asked, 'withheld'> {
  const source = new Set(kept.filter(({ type }) => type !== 'directory').map(({ path }) => path));
  const isPresent = (path: Bytes): boolean => source.has(folder + path);
  const there = [...tracked.values()]
    .filter(({ path, unwatched }) => unwatched || isPresent(path) || lstat(pathIn(project.folder, folder + path)))
    .sort((a, b) => (a.path < b.path ? -1 : 1));
  const list = (entries: typeof there): Digest =>
    keep(Buffer.from(entries.map(({ path }) => `${path}\0`).join(''), 'latin1'));
  const present = there.filter(({ path, unwatched }) => !unwatched && isPresent(path));
  return { folder, checkout, by: toText(by), tracked: list(there), present: list(present) };
}

/** The ignored files and mplayer.toml, and the folders that hold nothing else. */
function notSource(entries: SourceEntry[], isIgnored: (path: Bytes) => boolean): Set<Bytes> {
  const [gone, needed] = [new Set<Bytes>(), new Set<Bytes>()];
  for (const { path, type } of entries.toReversed()) {
    const isFolder = type === 'directory';
    const emptied = isFolder && gone.has(`${path}/`);
    const goes = !needed.has(path) && (path === MANIFEST_FILE || emptied || isIgnored(isFolder ? `${path}/` : path));
    if (goes) gone.add(path).add(`${folderOf(path)}/`);
    else needed.add(folderOf(path));
  }
  return gone;
}

/** `keep` stores a blob. `bare` leaves out what git ignores. `used` are keys that have signed. */
export async function review(
  project: Project,
  { entries, marks, windows, secretive }: SourceScan,
  traces: Traces[],
  keep: Keep,
  { bare, used }: { bare?: boolean; used: Bytes[] },
): Promise<Review> {
  const [host, files] = [new HostFiles(), new Files(project.folder, entries)];
  host.stat(project.path(IGNORE_FILE));
  const rules = await ignoreFileOf(project);
  const isNamed = (path: Bytes): boolean => rules?.test(toText(path)).unignored ?? false;
  const isWanted = (path: Bytes): boolean =>
    rules !== undefined && waysTo(path).some((way) => isNamed(way === path ? way : `${way}/`));
  const build = buildFilesOf(files, traces);
  // A release archive may hold what its .gitignore lists. npm goes by that file with or without a repository.
  const git = project.isReleased
    ? ALL_TRACKED
    : gitViewOf(host, project.folder, marks, build.tools.size > 0 && isOnlyNpm(build));
  const [warnings, notices]: [string[], string[]] = [[...git.warnings], []];

  const isLoose = (path: Bytes): boolean => git.standingOf(path) !== 'tracked' && !isWanted(path);
  const isIgnored = (path: Bytes): boolean => git.standingOf(path) === 'ignored';
  const gone = bare
    ? notSource(entries, (path) => isIgnored(path) && !isWanted(path))
    : new Set(project.isReleased ? [] : [MANIFEST_FILE]);
  const listed = git.parts.length === 0 ? [...gone].filter((path) => files.has(path) && isIgnored(path)) : [];
  if (listed.length > 0) notices.push(`left out what .gitignore lists: ${someOf(listed.toReversed().map(toText))}`);
  const isKey = (path: Bytes): boolean =>
    used.includes(path) || (!path.includes('/') && isLoose(path) && isPgpKey(files.head(path, 4096)));
  const keys = secretive.map(([path]) => path).filter(isKey);
  for (const path of keys) gone.add(path);
  if (keys.length > 0) notices.push(`left out of the source, as a signing key: ${someOf(keys.map(toText))}`);
  const loose = [...files.all.keys()].filter((path) => !gone.has(path) && isLoose(path));
  const found = leftoversIn(files, loose, build, traces, isIgnored);
  const named = new Set<Bytes>();
  // Backwards, so that a folder comes after what it holds, and stays when any of that does.
  const needed = new Set<Bytes>();
  for (const { path, type } of found.dropped.size > 0 ? entries.toReversed() : []) {
    if (gone.has(path)) continue;
    const ways = waysTo(path);
    const cause = ways.find((way) => found.dropped.has(way));
    if (cause && (type === 'directory' ? !needed.has(path) : isLoose(path))) {
      gone.add(path);
      named.add(cause);
    } else if (cause) ways.forEach((way) => needed.add(way));
  }
  const kept = entries.filter(({ path }) => !gone.has(path));
  const remedy = `!PATH in ${IGNORE_FILE} keeps a file as it is`;
  if (named.size > 0)
    warnings.push(
      `left out what a build on the host seems to have left: ${someOf([...named].sort().map(toText))}. ${remedy}`,
    );
  if (found.old.length > 0)
    notices.push(
      `dated back, to be made again if the build has a rule for them: ${someOf(found.old.map(toText))}. ${remedy}`,
    );

  const cleaned = windowsFiles(
    files,
    windows.filter((path) => !gone.has(path) && !project.isReleased),
    build,
    traces,
    isNamed,
    (text) => warnings.push(text),
  );
  if (cleaned.size > 0)
    notices.push(
      `built with Unix line endings and no byte-order mark: ${someOf([...cleaned.keys()].map(toText))}. ${remedy}`,
    );

  const guarded = guardedAmong(kept, new Set(secretive.map(([path]) => path)), git.standingOf);
  // A secret has to be named itself: asking for its folder is not enough.
  const unasked = guarded
    .filter(({ path, secret }) => !(secret ? isNamed(path) : isWanted(path)))
    .map((one) => ({ ...one, content: cleaned.get(one.path) ?? one.content }));

  // The script in mplayer.toml runs, although the build does not see that file.
  const runs = (path: Bytes): boolean => !gone.has(path) || path === MANIFEST_FILE;
  // A checkout that is itself in the source needs no stand-in.
  const parts = git.parts.filter(
    ({ folder, tracked }) => tracked.size > 0 && !isNamed(`${folder}.git/`) && !isNamed(`${folder}.git`),
  );
  const askers = parts.length > 0 ? askersAmong(build, files, traces).filter(runs) : [];
  const ownerOf = (path: Bytes): Part | undefined => git.parts.find(({ folder }) => path.startsWith(folder));
  const unchanged = kept.filter(({ path }) => !cleaned.has(path));
  const withheld = (): Digest => {
    const lines = keys.map((path) => `\n/${toText(path).replace(/[\\*?[ ]/g, '\\$&')}`);
    return keep(Buffer.from(`${rules ? project.text(IGNORE_FILE) : ''}${lines.join('')}\n`));
  };
  const asked = parts.toReversed().flatMap((part) => {
    // A file may ask about its own checkout, or about one inside that.
    const by = askers.find((path) => part.folder.startsWith(ownerOf(path)?.folder ?? ''));
    if (!by) return [];
    if (!rules?.ignores(toText(`${part.folder}.git/`)))
      return [{ ...askedOf(project, part, by, unchanged, keep), withheld: withheld() }];
    notices.push(`${toText(by)} seems to ask git, and gets no answer because ${IGNORE_FILE} lists .git`);
    return [];
  });

  const settings = [...files.all.keys()].filter((path) =>
    /(^|\/)(\.cargo\/config(\.toml)?|CMakePresets\.json|mplayer\.toml)$/.test(path),
  );
  const native = [...build.code.keys(), ...settings].find(
    (path) => runs(path) && FOR_THIS_PROCESSOR.test(build.code.get(path) ?? files.head(path)),
  );

  const old = new Set(found.old);
  const placesOf = (paths: Set<Bytes>): number[] =>
    [...entries.keys()].filter((place) => paths.has(entries[place]!.path));
  return {
    dropped: placesOf(gone),
    old: placesOf(old),
    cleaned: [...cleaned],
    warnings,
    notices,
    guarded: unasked.length > 0 ? keep(Buffer.from(JSON.stringify(unasked))) : undefined,
    secrets: guarded.filter(({ secret }) => secret).map(({ path }) => toText(path)),
    asked,
    calls: build.calls,
    wishes: wishesOf(build),
    native: native && toText(native),
    seen: files.changed ? undefined : host.seen,
  };
}
