import fs from 'node:fs';
import { join } from 'node:path';
import { MplayerError } from '../../store/error.ts';
import type { Layer } from '../../store/store.ts';
import { JOB_ENV } from '../sandbox/job.ts';
import { packTree } from '../tar/pack.ts';
import type { Work } from '../work/work.ts';
import { compressTar } from './compress.ts';
import { putImage, type Descriptor, type Images } from './image.ts';
import { platformOf } from './platform.ts';

export interface ImageFacts {
  tag: string;
  architecture: string;
  labels: Record<string, string>;
}

const timeOf = (epoch: number): string => new Date(epoch * 1000).toISOString().replace('.000', '');

/** Writes a stack as an image whose diff ids are the layers' digests. The same stack gives the same image. */
export async function writeImage(work: Work, stack: Layer[], images: Images, facts: ImageFacts): Promise<void> {
  const blobs: Descriptor[] = [];
  const file = join(work.folder, 'layer');
  for (const layer of stack) {
    const { blob, digest } = await compressTar(packTree(layer.path), file, work.signal);
    if (digest !== layer.digest)
      throw new MplayerError('damaged-layer', `The store's ${layer.name} layer does not match its digest`, {
        hint: 'Run `mplayer verify --repair`.',
      });
    if (!(await images.hasBlob(blob))) await images.putBlob(blob, file);
    fs.unlinkSync(file);
    blobs.push(blob);
  }
  const Env = Object.entries(JOB_ENV).map(([name, value]) => `${name}=${value}`);
  const image = {
    ...platformOf(facts.architecture),
    created: timeOf(Math.max(...stack.map(({ epoch }) => epoch))),
    config: { Env, Cmd: ['/bin/sh'], Labels: facts.labels },
    rootfs: { type: 'layers' as const, diff_ids: stack.map(({ digest }) => digest) },
    history: stack.map(({ name, epoch }) => ({ created: timeOf(epoch), created_by: `mplayer ${name}` })),
  };
  await putImage(images, facts.tag, image, blobs);
}
