/** Brings package files into the store, and stages them for an install. */
import fs from 'node:fs';
import { join } from 'node:path';
import pLimit from 'p-limit';
import { Log } from '../../layers/work/log.ts';
import type { Work } from '../../layers/work/work.ts';
import { digestOfFile } from '../../store/digest.ts';
import { MplayerError, expectedError, hasCode } from '../../store/error.ts';
import { listFolder, stat } from '../../store/files.ts';
import type { Store } from '../../store/store.ts';
import { stagedName, type Package } from '../contracts/manager.ts';
import type { Session } from '../engine/session.ts';
import type { Steps } from '../engine/steps.ts';
import { Building } from '../engine/ways.ts';
import { download } from '../net/download.ts';
import { withoutCredentials } from '../net/url.ts';
import { formatSize } from '../text/units.ts';
import { count, someOf } from '../text/words.ts';
import { packagesOf } from './lock-file.ts';
import { StaleIndex } from './package-index.ts';
import { storeLocalPackage } from './request.ts';
import { managerWork, type Root } from './root.ts';

/** Shared by all triplets, so that one run stays polite to the mirror. */
const connections = pLimit(8);

const label = ({ name, version }: Package): string => `${name} ${version}`;

/** A damaged blob would go into a layer under the right key, so each is hashed before use. */
function isStored(store: Store, { sha256 }: Package): boolean {
  return store.hasBlob(sha256) && digestOfFile(store.blobPath(sha256)) === sha256;
}

function takeFromFolders({ store, config }: Session, wanted: Package[]): void {
  const sizes = new Set(wanted.map(({ size }) => size));
  const digests = new Set(wanted.map(({ sha256 }) => sha256));
  const visit = (folder: string): void => {
    for (const path of listFolder(folder).map((name) => join(folder, name))) {
      if (fs.lstatSync(path).isDirectory()) visit(path);
      else if (stat(path)?.isFile() && sizes.has(stat(path)!.size) && digests.has(digestOfFile(fs.realpathSync(path))))
        storeLocalPackage(store, '', path);
    }
  };
  if (wanted.length > 0) config.packageFolders.forEach(visit);
}

function addressesOf({ config }: Session, { platform, lock }: Root, { origin }: Package): string[] {
  const { manager, triplet } = platform;
  if (!origin) return [];
  if (!lock) return manager.locate(origin, 'mirror');
  // The address in a lock file is asked only when the configuration names none for that repository.
  const current = manager.locate(origin, 'mirror');
  const recorded =
    origin.url && (current.length === 0 || !config.mirrors[triplet.type]) ? [`${origin.url}/${origin.path}`] : [];
  return [...new Set([...current, ...recorded, ...manager.locate(origin, 'snapshot')])];
}

/** Returns what went wrong, when the file is gone or has changed at every address. */
async function fetchOne(steps: Steps, root: Root, item: Package): Promise<string | undefined> {
  const { store, session } = steps;
  const transfer = { signal: session.signal, timeoutMs: session.config.downloadTimeoutMs, maxBytes: item.size };
  const notes: string[] = [];
  for (const url of addressesOf(session, root, item)) {
    const file = store.temporaryPath();
    try {
      const digest = await download(url, file, transfer);
      if (digest === item.sha256) return void store.adoptBlob(file, digest);
      notes.push(
        `${withoutCredentials(url)} ${digest ? 'does not match its SHA-256 hash, and is refused' : 'is gone'}`,
      );
    } catch (error) {
      if (!root.lock || !hasCode(error, 'download-failed')) throw error;
      notes.push((error as Error).message);
    } finally {
      fs.rmSync(file, { force: true });
    }
  }
  return `${label(item)}${notes.length > 0 ? `: ${notes.join('; ')}` : ''}`;
}

/** The packages that are neither in the store nor in a package folder. */
export function absentPackages(session: Session, packages: Package[]): Package[] {
  const absent = packages.filter((item) => !isStored(session.store, item));
  takeFromFolders(session, absent);
  return absent.filter((item) => !isStored(session.store, item));
}

export function offlineError(absent: Package[]): MplayerError {
  return new MplayerError(
    'offline',
    `Missing from the store, and --offline forbids fetching them: ${absent.map(label).join(', ')}`,
    { hint: 'Run `mplayer lock` once with the network, or name a folder that has the files with --package-folder.' },
  );
}

/** Brings packages into the store, in parallel and once for all projects. */
export async function fetchPackages(steps: Steps, root: Root, packages: Package[]): Promise<void> {
  const { store, session } = steps;
  const absent = absentPackages(session, packages);
  if (absent.length === 0) return;
  if (session.offline) throw offlineError(absent);
  const bytes = absent.reduce((sum, { size }) => sum + size, 0);
  steps.activity(`downloading ${count(absent.length, 'package')}, ${formatSize(bytes)}`);
  const lost: string[] = [];
  const errors: unknown[] = [];
  let done = 0;
  const fetchOnce = async (item: Package): Promise<void> => {
    if (errors.length > 0) return;
    const problem = await store.withClaim(item.sha256, { signal: session.signal }, async () =>
      isStored(store, item) ? undefined : fetchOne(steps, root, item),
    );
    if (problem) lost.push(problem);
    steps.emit({ type: 'progress', text: `downloaded ${++done} of ${absent.length}` });
  };
  // The largest go first, so that none of them is left to finish alone.
  const queue = absent.toSorted((a, b) => b.size - a.size);
  await Promise.all(
    queue.map((item) => connections(() => fetchOnce(item).catch((error: unknown) => void errors.push(error)))),
  );
  if (errors.length > 0) throw errors[0];
  if (lost.length === 0) return;
  const message = `Cannot get ${someOf(lost.sort(), 5)}`;
  if (!root.lock) throw new StaleIndex(message, root);
  throw new MplayerError('locked-package-missing', message, {
    hint: 'Name a folder that has the files with --package-folder, or move to current versions with `mplayer update` and `mplayer lock`.',
  });
}

/** Downloads packages although the store may have them. */
export async function fetchAfresh(steps: Steps, root: Root, packages: Package[]): Promise<void> {
  for (const item of packages) {
    const problem = await fetchOne(steps, root, item);
    if (problem) throw new StaleIndex(`Cannot get ${problem}`, root);
  }
}

/** Fetches packages and links them into a new folder. Returns it, with the newest of their build dates. */
export async function stagePackages(
  steps: Steps,
  root: Root,
  work: Work,
  packages: Package[],
): Promise<{ folder: string; epoch: number }> {
  await fetchPackages(steps, root, packages);
  const { manager } = root.platform;
  const own = managerWork(steps, root, work);
  const folder = fs.mkdtempSync(join(work.folder, 'packages'));
  fs.chmodSync(folder, 0o755);
  const staged = packages.map((item) => ({ ...item, file: join(folder, stagedName(item, manager.extension)) }));
  for (const { sha256, file } of staged) fs.linkSync(steps.store.blobPath(sha256), file);
  if (staged.length === 0) return { folder, epoch: 0 };
  // A build that follows a lock file has no index: the hashes there stand for the signatures.
  if (root.index) await manager.authenticate?.(own, root.index, staged);
  return { folder, epoch: Math.max(0, ...(await manager.buildDates(own, folder))) };
}

async function expected(steps: Steps, root: Root, work: Work): Promise<Package[]> {
  const { lock, index, expects = [], platform } = root;
  if (lock) return packagesOf(lock.target.tiers.filter(({ role }) => role === 'toolchain'));
  if (!index) return [];
  const own = { ...work, folder: fs.mkdtempSync(join(work.folder, 'ahead')), log: new Log() };
  const requirements = [...platform.manager.baseRequest, ...expects];
  const answer = await platform.manager.solve(managerWork(steps, root, own), {
    index,
    stack: [],
    requirements,
    conflicts: [],
    local: [],
  });
  return 'unmet' in answer ? [] : answer.install;
}

/**
 * Downloads the next tier's packages while a base is installed, which takes one processor and no network. It is a
 * guess, so it says nothing. The tier itself downloads what is missing, and reports what goes wrong.
 */
export async function fetchAhead(steps: Steps, root: Root, work: Work): Promise<void> {
  if (steps.session.offline) return;
  const quiet = new Building({ ...steps.session, emit: () => {} }, steps.name, steps.journal.aside());
  try {
    await fetchPackages(quiet, root, await expected(quiet, root, work));
  } catch (error) {
    if (!expectedError(error)) throw error;
  }
}
