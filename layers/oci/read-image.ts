/** Unpacks any OCI or Docker image into one folder. */
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import pLimit from 'p-limit';
import { digestOf, finishDigest, isDigest, type Digest } from '../../store/digest.ts';
import { MplayerError } from '../../store/error.ts';
import { decompressed } from '../tar/decompress.ts';
import { unpackFlat } from '../tar/unpack.ts';
import type { Work } from '../work/work.ts';
import {
  asManifest,
  damaged,
  descriptorsIn,
  parseDocument,
  readConfig,
  saveBlob,
  type Descriptor,
  type Images,
  type Manifest,
  type Platform,
} from './image.ts';
import { LayoutImages, TAG_ANNOTATION } from './layout.ts';
import { platformOf } from './platform.ts';

const MAX_NESTING = 4;

const describe = ({ os, architecture, variant }: Platform): string =>
  [os, architecture, variant].filter(Boolean).join('/');

function noImage(message: string, hint: string): MplayerError {
  return new MplayerError('no-image', message, { hint });
}

function suits(platform: Platform, wanted: Platform): boolean {
  return platform.os === wanted.os && platform.architecture === wanted.architecture;
}

function choose(entries: Descriptor[], wanted: Platform): Descriptor {
  const fitting = entries.filter(({ platform }) => !platform || suits(platform, wanted));
  const chosen = fitting.find(({ platform }) => platform && platform.variant === wanted.variant) ?? fitting[0];
  if (chosen) return chosen;
  const others = entries.map(({ platform }) => describe(platform!)).join(', ');
  throw noImage(`it has no image for ${describe(wanted)}`, `It has ${others || 'none'}.`);
}

/** A layout need not tag its only image. */
async function defaultOf(images: Images, wanted: Platform): Promise<string> {
  if (!(images instanceof LayoutImages)) return 'latest';
  const entries = await images.entries();
  const tags = [...new Set(entries.map(({ annotations }) => annotations?.[TAG_ANNOTATION]))];
  if (tags.length <= 1) return choose(entries, wanted).digest;
  if (tags.includes('latest')) return 'latest';
  throw noImage(
    'it holds several images',
    `Add one of these after a colon: ${tags.filter(Boolean).slice(0, 20).join(', ')}.`,
  );
}

async function manifestOf(images: Images, tag: string | undefined, wanted: Platform): Promise<Manifest> {
  let reference = tag ?? (await defaultOf(images, wanted));
  for (let depth = 0; depth < MAX_NESTING; depth++) {
    const bytes = await images.manifest(reference);
    if (!bytes) throw noImage(`it has no image ${reference}`, "Check the image's name and tag.");
    if (isDigest(reference) && digestOf(bytes) !== reference)
      throw damaged(`the manifest ${reference} does not match its digest`);
    const document = parseDocument(bytes, 'the manifest');
    if (!document.manifests) return asManifest(document);
    reference = choose(descriptorsIn(document.manifests, 'the index'), wanted).digest;
  }
  throw damaged('its indexes are nested too deeply');
}

async function* withDiffId(file: string, digest: Digest | undefined): AsyncGenerator<Buffer> {
  const hash = createHash('sha256');
  for await (const chunk of decompressed(file)) yield (hash.update(chunk), chunk);
  if (finishDigest(hash) !== digest) throw damaged(`the layer ${digest} does not match its diff id`);
  fs.unlinkSync(file);
}

export interface ImageChoice {
  tag?: string;
  architecture: string;
  onBytes?(blob: Descriptor, soFar: number): void;
}

export async function unpackImage(work: Work, images: Images, choice: ImageChoice, root: string): Promise<void> {
  const wanted = platformOf(choice.architecture);
  const manifest = await manifestOf(images, choice.tag, wanted);
  const config = await readConfig(images, manifest);
  if (!suits(config, wanted))
    throw noImage(
      `its image is for ${describe(config)}, not ${describe(wanted)}`,
      "Name the image's own architecture in the triplet.",
    );
  const folder = fs.mkdtempSync(join(work.folder, 'blobs'));
  const limit = pLimit(4);
  const downloads = manifest.layers.map((blob, place) =>
    limit(() => saveBlob(images, blob, join(folder, String(place)), (bytes) => choice.onBytes?.(blob, bytes))),
  );
  await Promise.allSettled(downloads);
  await Promise.all(downloads);
  const tars = manifest.layers.map((_, place) =>
    withDiffId(join(folder, String(place)), config.rootfs.diff_ids[place]),
  );
  await unpackFlat(tars, root, { signal: work.signal });
}
