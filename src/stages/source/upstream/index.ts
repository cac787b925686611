/** The step that holds a recipe's remote sources. Its key has their sums or pins and no root, so triplets share it. */
import fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import { recipeOf, type Recipe } from '../../../../layers/work/recipe.ts';
import type { Work } from '../../../../layers/work/work.ts';
import { hexOf } from '../../../../store/digest.ts';
import { hasCode, MplayerError } from '../../../../store/error.ts';
import type { Store } from '../../../../store/store.ts';
import { runTool } from '../../../../store/tool.ts';
import type { HostPaths } from '../../../contracts/inspector.ts';
import { UPSTREAM, type UpstreamSource } from '../../../contracts/upstream.ts';
import { NotMade, type Planned } from '../../../engine/planned.ts';
import type { Steps } from '../../../engine/steps.ts';
import type { Task } from '../../../engine/task.ts';
import { LOCK_FILE } from '../../../project/left-out.ts';
import { outOfDate } from '../../../roots/follow-lock.ts';
import { copyHostFile, digestOfHostFile } from '../../../roots/host-files.ts';
import type { LockedSource } from '../../../roots/lock-file.ts';
import { withIndex } from '../../../roots/package-index.ts';
import { managerWork, toolsOf, type Root } from '../../../roots/root.ts';
import type { Fetcher } from './fetch.ts';

/** The date of what is downloaded: 1980, before which a zip file has none. */
export const DOWNLOADS_EPOCH = 315_532_800;

export interface Brought {
  layer: Planned;
  /** Of the sources that have no sum. */
  pins: LockedSource[];
}

/** All that decides a source's content. */
type Identity = Pick<UpstreamSource, 'name' | 'address' | 'sums' | 'context'> & { pin?: string; script?: string };

interface Pinned extends UpstreamSource {
  pin?: string;
  /** Where it lies, when it had to be fetched to learn its pin. */
  path?: string;
}

const plainAddress = (address: string): string => address.replace(/(?<=:\/\/)[^/@:]*:[^/@]*@/, '');

function identityOf({ name, address, sums, context, pin, job }: Pinned): Identity {
  return JSON.parse(JSON.stringify({ name, address: plainAddress(address), sums, context, pin, script: job?.script }));
}

const identitiesIn = (recipe?: Recipe): Identity[] => (recipe?.files as Identity[] | undefined) ?? [];

/** Sources that are in another layer are not fetched again. */
function storedCopy(store: Store, identity: Identity): string | undefined {
  for (const { name, key } of store.results()) {
    const has = name === 'upstream' && identitiesIn(store.recipe(key)).some((one) => isDeepStrictEqual(one, identity));
    const layer = has && store.find(key);
    if (layer) return join(layer.path, UPSTREAM, identity.name);
  }
  return undefined;
}

function lockedPin({ steps, lock }: Fetcher, { name, address }: UpstreamSource): string | undefined {
  if (!lock) return undefined;
  const { sources = [], tiers } = lock.target;
  const locked = sources.find((one) => one.name === name && one.address === plainAddress(address));
  if (locked) return locked.pin;
  const why = `${LOCK_FILE} does not pin ${name} from ${plainAddress(address)}`;
  // The first release pinned no sources, and counted no packages.
  if (lock.strict && tiers.some(({ packages }) => packages !== undefined)) throw outOfDate(why);
  steps.warn(`${why}. \`mplayer lock\` records it.`);
  return undefined;
}

function withOwnSum(steps: Steps, source: UpstreamSource, file: string): UpstreamSource {
  const sha256 = hexOf(digestOfHostFile(steps, file));
  if (sha256 === (source.sums.sha256 ?? sha256)) return { ...source, sums: { sha256 } };
  throw new MplayerError('upstream-wrong-sum', `${file} is not the ${source.name} that ${source.from} records`, {
    hint: 'Delete that file, so that the recorded one is used, or correct the record.',
  });
}

/** A pin lasts as long as the triplet's package index, so that `update` moves it. */
async function withPin(fetcher: Fetcher, source: UpstreamSource, work: Work): Promise<Pinned> {
  const { steps, root } = fetcher;
  if (source.file) return withOwnSum(steps, source, source.file);
  if (Object.keys(source.sums).length > 0) return source;
  const locked = lockedPin(fetcher, source);
  if (locked) return { ...source, pin: locked };
  const { index } = await withIndex(steps, root);
  const key = steps.heldKey('pin', { source: identityOf(source), index: index.key });
  const pin = steps.store.memo<string>(key);
  if (pin) return { ...source, pin };
  const { fetchSource } = await import('./fetch.ts');
  const fetched = await steps.fetch(`${source.name} is not fetched yet`, () => fetchSource(fetcher, work, source));
  steps.store.putMemo(key, fetched.pin);
  steps.notice(`${source.name} has no sum, and is pinned to what arrived: ${fetched.pin}`);
  return { ...source, ...fetched };
}

function upstreamTask(fetcher: Fetcher, sources: Pinned[]): Task {
  const files = sources.map(identityOf);
  return {
    role: 'upstream',
    recipe: recipeOf('upstream', [], { files }),
    reads: [],
    needsCredentials: () => sources.some(({ urls }) => urls.some((url) => plainAddress(url) !== url)),
    explain(recipes) {
      const before = identitiesIn(recipes.at(-1));
      const news = files.filter((now) => !before.some((was) => isDeepStrictEqual(was, now)));
      return [
        ...news.map(({ name }) => `${name} ${before.some((was) => was.name === name) ? 'changed' : 'added'}`),
        ...before.filter(({ name }) => !files.some((now) => now.name === name)).map(({ name }) => `${name} removed`),
      ];
    },
    async make(work) {
      const { fetchSource } = await import('./fetch.ts');
      const tree = fs.mkdtempSync(join(work.folder, 'upstream'));
      fs.mkdirSync(join(tree, UPSTREAM));
      for (const source of sources) {
        const to = join(tree, UPSTREAM, source.name);
        const copy = source.path ?? storedCopy(work.store, identityOf(source));
        if (copy) await runTool('cp', ['--archive', '--reflink=auto', '--no-target-directory', '--', copy, to]);
        else if (source.file) copyHostFile(source.sums.sha256, source.file, to);
        else fs.renameSync((await fetchSource(fetcher, work, source, source.pin)).path, to);
      }
      return { tree, epoch: DOWNLOADS_EPOCH };
    },
  };
}

export async function bringUpstream(fetcher: Fetcher, sources: UpstreamSource[]): Promise<Brought> {
  const { steps } = fetcher;
  return steps.withWork('the sources', async (work) => {
    try {
      const pinned: Pinned[] = [];
      for (const source of sources) pinned.push(await withPin(fetcher, source, work));
      const pins = pinned.flatMap(({ name, address, pin }) =>
        pin ? [{ name, address: plainAddress(address), pin }] : [],
      );
      return { layer: await steps.step(upstreamTask(fetcher, pinned)), pins };
    } catch (error) {
      if (!(error instanceof NotMade)) throw error;
      return { layer: steps.unknown('upstream', [], error), pins: [] };
    }
  });
}

/** The same for sources that are not the project's own, and so in neither its report nor its lock file. */
export async function bringAside(fetcher: Fetcher, sources: UpstreamSource[]): Promise<Planned> {
  return (await bringUpstream({ ...fetcher, steps: fetcher.steps.aside(), lock: undefined }, sources)).layer;
}

/** The sources that the repositories have. */
export async function published(steps: Steps, root: Root, name: string, version: string): Promise<UpstreamSource[]> {
  const { manager } = root.platform;
  const indexed = await withIndex(steps, root).catch((error: unknown) => {
    if (!hasCode(error, 'offline')) throw error;
    steps.warn(`the store has no package index, so ${name} is not looked for in the archive`);
  });
  if (!indexed || !manager.findSource) return [];
  const { index } = indexed;
  const files = await steps.memo({
    recipe: recipeOf('published', [], { index: index.digest, name, version }),
    reads: [index, ...toolsOf(root)],
    activity: `looking for ${name} in the archive`,
    answer: (work) => manager.findSource!(managerWork(steps, indexed, work), index, { name, version }),
  });
  return files.map(({ origin, sha256, ...file }) => {
    const urls = manager.locate(origin, 'mirror');
    const local = urls[0]?.startsWith('file:') ? fileURLToPath(urls[0]) : undefined;
    return { ...file, address: origin.path, from: `the archive of ${steps.name}`, sums: { sha256 }, urls, file: local };
  });
}

/** Where each source is on the host. */
export async function pathsOf(fetcher: Fetcher, sources: UpstreamSource[]): Promise<HostPaths> {
  const remote = sources.filter(({ file }) => !file);
  const [layer] = remote.length > 0 ? await fetcher.steps.bring([await bringAside(fetcher, remote)]) : [];
  for (const source of sources) if (source.file) withOwnSum(fetcher.steps, source, source.file);
  return Object.fromEntries(sources.map(({ name, file }) => [name, file ?? join(layer!.path, UPSTREAM, name)]));
}
