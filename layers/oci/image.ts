/** The documents of an OCI image, and the contract of a place that keeps images. */
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { digestOf, finishDigest, isDigest, type Digest } from '../../store/digest.ts';
import { MplayerError } from '../../store/error.ts';
import { excessIn } from '../../store/nesting.ts';

export const MEDIA = {
  index: 'application/vnd.oci.image.index.v1+json',
  manifest: 'application/vnd.oci.image.manifest.v1+json',
  config: 'application/vnd.oci.image.config.v1+json',
  layer: 'application/vnd.oci.image.layer.v1.tar+gzip',
  dockerIndex: 'application/vnd.docker.distribution.manifest.list.v2+json',
  dockerManifest: 'application/vnd.docker.distribution.manifest.v2+json',
};

/** Manifests and configurations are read into memory. */
const MAX_DOCUMENT = 16 << 20;

export interface Platform {
  os: string;
  architecture: string;
  variant?: string;
}

export interface Descriptor {
  mediaType: string;
  digest: Digest;
  size: number;
  platform?: Platform;
  annotations?: Record<string, string>;
}

export interface Manifest {
  config: Descriptor;
  layers: Descriptor[];
}

export interface ImageConfig extends Platform {
  rootfs: { type: 'layers'; diff_ids: Digest[] };
  [field: string]: unknown;
}

/** A blob's bytes, or the file that has them. */
export type Content = Buffer | string;
export type OnBytes = (soFar: number) => void;

/**
 * A registry's repository, or a layout folder. Blobs go in before the manifest that names them. Its errors are
 * `remote-unavailable` when nothing more is to be expected of it, and `remote-damaged` when one item is wrong.
 */
export interface Images {
  readonly name: string;
  /** By tag or digest. Nothing when there is none. */
  manifest(reference: string): Promise<Buffer | undefined>;
  /** Passes a blob's unchecked bytes to `use`, again from the start when the connection is cut. */
  readBlob<T>(blob: Descriptor, use: (chunks: AsyncIterable<Buffer>) => Promise<T>): Promise<T>;
  /** This and `hasBlob` are a push's questions, and may need its rights. */
  hasManifest(tag: string): Promise<boolean>;
  hasBlob(blob: Descriptor): Promise<boolean>;
  putBlob(blob: Descriptor, content: Content, onBytes?: OnBytes): Promise<void>;
  putManifest(tag: string, manifest: Buffer): Promise<void>;
}

export function damaged(why: string): MplayerError {
  return new MplayerError('remote-damaged', why, { hint: 'Push or copy the image again.' });
}

export function unavailable(why: string, hint = 'Check its address, and that it is running.'): MplayerError {
  return new MplayerError('remote-unavailable', why, { hint });
}

export function parseDocument(bytes: Buffer, what: string): Record<string, unknown> {
  try {
    const document: unknown = JSON.parse(bytes.toString());
    if (document !== null && typeof document === 'object' && !excessIn(document))
      return document as Record<string, unknown>;
  } catch {
    // The parser's message would quote the document.
  }
  throw damaged(`${what} is not a JSON object`);
}

export function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

/** A digest becomes part of a path or a URL, so each is checked here. */
export function descriptorsIn(list: unknown, what: string): Descriptor[] {
  const isDescriptor = (item?: Descriptor): boolean => isDigest(item?.digest) && isCount(item.size);
  if (Array.isArray(list) && list.every(isDescriptor)) return list as Descriptor[];
  throw damaged(`${what} does not name its parts by SHA-256 and size`);
}

export function asManifest({ config, layers }: Record<string, unknown>): Manifest {
  return { config: descriptorsIn([config], 'the manifest')[0]!, layers: descriptorsIn(layers, 'the manifest') };
}

export function describeBytes(mediaType: string, bytes: Buffer): Descriptor {
  return { mediaType, digest: digestOf(bytes), size: bytes.length };
}

/** Stops at the stated size, and throws at the end unless the bytes are the stated ones. */
export async function* checked(chunks: AsyncIterable<Buffer>, { digest, size }: Descriptor): AsyncGenerator<Buffer> {
  const hash = createHash('sha256');
  let bytes = 0;
  for await (const chunk of chunks) {
    if ((bytes += chunk.length) > size) throw damaged(`the blob ${digest} is longer than its stated ${size} bytes`);
    hash.update(chunk);
    yield chunk;
  }
  if (finishDigest(hash) !== digest) throw damaged(`the blob ${digest} does not match its digest`);
}

export async function collect(chunks: AsyncIterable<Buffer>): Promise<Buffer> {
  const pieces: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of chunks) {
    if ((bytes += chunk.length) > MAX_DOCUMENT) throw damaged(`a document is longer than ${MAX_DOCUMENT} bytes`);
    pieces.push(chunk);
  }
  return Buffer.concat(pieces);
}

export async function readConfig(images: Images, { config }: Manifest): Promise<ImageConfig> {
  const bytes = await images.readBlob(config, (chunks) => collect(checked(chunks, config)));
  const document = parseDocument(bytes, "the image's configuration") as ImageConfig;
  const ids: unknown = document.rootfs?.diff_ids;
  if (Array.isArray(ids) && ids.every(isDigest)) return document;
  throw damaged("the image's configuration has no diff ids");
}

/** A blob is whole and checked before anything parses it. */
export function saveBlob(images: Images, blob: Descriptor, file: string, onBytes?: OnBytes): Promise<void> {
  return images.readBlob(blob, async (chunks) => {
    const fd = fs.openSync(file, 'w');
    try {
      let bytes = 0;
      for await (const chunk of checked(chunks, blob)) {
        fs.writeFileSync(fd, chunk);
        onBytes?.((bytes += chunk.length));
      }
    } finally {
      fs.closeSync(fd);
    }
  });
}

/** Tags an image whose layers are there already. */
export async function putImage(
  images: Images,
  tag: string,
  image: ImageConfig,
  layers: Descriptor[],
  annotations?: Record<string, string>,
): Promise<void> {
  const bytes = Buffer.from(JSON.stringify(image));
  const config = describeBytes(MEDIA.config, bytes);
  await images.putBlob(config, bytes);
  const manifest = { schemaVersion: 2, mediaType: MEDIA.manifest, config, layers, annotations };
  await images.putManifest(tag, Buffer.from(JSON.stringify(manifest)));
}
