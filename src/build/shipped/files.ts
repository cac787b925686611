/** Lists what a build's result would put on a system. */
import fs from 'node:fs';
import { join } from 'node:path';
import { INPUTS } from '../../../layers/sandbox/job.ts';
import { runJob } from '../../../layers/sandbox/run-job.ts';
import { measureTree } from '../../../layers/tar/pack.ts';
import { toText, type Entry } from '../../../layers/tree/entry.ts';
import { readManifest } from '../../../layers/tree/manifest.ts';
import { withWork } from '../../../layers/work/work.ts';
import { MplayerError } from '../../../store/error.ts';
import type { Layer } from '../../../store/store.ts';
import { UNPACKED } from '../../contracts/handover.ts';
import type { Steps } from '../../engine/steps.ts';
import { layersOf, type Root } from '../../roots/root.ts';
import { shellWord } from '../../text/words.ts';
import { handoverOf } from '../handover/installable.ts';

const RESULT = `${INPUTS}/result`;

/** Where a build leaves packages that it made itself. */
const FINISHED = /^(output|install_root\/\.mplayer\/finished)\/[^/]+$/;

async function entriesOf({ store }: Steps, layer: Layer): Promise<Entry[]> {
  return readManifest(store, layer) ?? (await measureTree(layer.path)).entries;
}

/** Gives `use` a folder with the files of the packages that a build made itself, or what went wrong with one. */
export async function withUnpacked<T>(
  steps: Steps,
  root: Root,
  layer: Layer,
  use: (folder: string, failure?: string) => Promise<T> | T,
): Promise<T | undefined> {
  const handover = await handoverOf(root.platform);
  const jobs = (await entriesOf(steps, layer))
    .filter(({ type, path }) => type === 'file' && FINISHED.test(path))
    .flatMap(({ path }) => handover.unpackJob(`${RESULT}/${toText(path)}`) ?? []);
  if (jobs.length === 0) return undefined;
  // One container serves them all.
  const script = jobs
    .map(
      (job, number) =>
        `set -- ${job.args!.map(shellWord).join(' ')}\n${job.script}\nmv ${UNPACKED}/files ${UNPACKED}/${number}`,
    )
    .join('\n');
  const stack = await steps.bring(layersOf(root));
  steps.emit({ type: 'activity', text: 'looking into the packages' });
  return withWork(steps.store, steps.hooks('the packages'), async (work) => {
    const folder = fs.mkdtempSync(join(work.folder, 'unpacked'));
    const binds = [
      { host: layer.path, guest: RESULT },
      { host: folder, guest: UNPACKED, writable: true },
    ];
    const { status } = await runJob(work, { script }, { stack, cpu: root.platform.cpu, binds });
    return use(folder, status === 0 ? undefined : work.log.tail(1) || `status ${status}`);
  });
}

/** With `certain`, a package that cannot be unpacked is an error. */
export async function shippedFiles(steps: Steps, root: Root, built: Layer, certain: boolean): Promise<Entry[]> {
  const [layer] = (await steps.bring([built])) as [Layer];
  const packed = await withUnpacked(steps, root, layer, async (folder, failure) => {
    if (failure && certain) {
      throw new MplayerError('package-failed', `Cannot unpack the packages to look for secrets: ${failure}`, {
        hint: 'List the secrets that git ignores in .mplayerignore, so that the build does not see them.',
      });
    }
    return (await measureTree(folder, steps.session.signal)).entries;
  });
  return [...(await entriesOf(steps, layer)), ...(packed ?? [])];
}
