/**
 * Layers and memos in a registry or a layout. Each is an image of one layer, tagged with its recipe's key, so any
 * registry takes it. What the store's index knows of it is in the image's configuration.
 */
import fs from 'node:fs';
import { join } from 'node:path';
import { isDigest, type Digest, type Key } from '../../store/digest.ts';
import { MplayerError, hasCode } from '../../store/error.ts';
import type { Layer, Store } from '../../store/store.ts';
import type { Made } from '../work/seal.ts';
import type { Work } from '../work/work.ts';
import type { Compressed } from './compress.ts';
import {
  asManifest,
  damaged,
  isCount,
  parseDocument,
  putImage,
  readConfig,
  saveBlob,
  type Descriptor,
  type Images,
  type OnBytes,
} from './image.ts';

/** A layer that a remote cache has. */
export interface Offer extends Compressed, Pick<Layer, 'epoch' | 'warnings' | 'blobs' | 'credentials'> {}

/** The configuration's `mplayer` field. */
interface Note {
  key: Key;
  [field: string]: unknown;
}

const EMPTY_TAR = [Buffer.alloc(1024)];

const tagOf = (key: Key): string => `key-${key}`;
export const isCacheTag = (tag = ''): boolean => /^key-[0-9a-f]{64}$/.test(tag);

function isListOf(value: unknown, test: (item: unknown) => boolean): boolean {
  return Array.isArray(value) && value.every(test);
}

async function* atMost(chunks: AsyncIterable<Buffer>, limit: number): AsyncGenerator<Buffer> {
  let bytes = 0;
  for await (const chunk of chunks) {
    if ((bytes += chunk.length) > limit) throw damaged(`a layer unpacks to more than its stated ${limit} bytes`);
    yield chunk;
  }
}

export class RemoteCache {
  /** By the tar's digest: several keys may lead to one tree. */
  private readonly uploads = new Map<string, Promise<Compressed>>();

  constructor(
    readonly images: Images,
    private readonly store: Store,
    private readonly signal?: AbortSignal,
  ) {}

  has(key: Key): Promise<boolean> {
    return this.images.hasManifest(tagOf(key));
  }

  async findLayer(key: Key): Promise<Offer | undefined> {
    const entry = await this.read(key);
    if (!entry) return undefined;
    const { epoch, warnings, blobs, tarBytes } = entry.note;
    const credentials = typeof entry.note.credentials === 'boolean' ? { credentials: entry.note.credentials } : {};
    const texts = isListOf(warnings, (text) => typeof text === 'string');
    if (!isCount(epoch) || !isCount(tarBytes) || !texts || !isListOf(blobs, isDigest))
      throw damaged(`${tagOf(key)} does not describe a layer`);
    return { blob: entry.blob, digest: entry.digest, epoch, warnings, blobs, tarBytes, ...credentials } as Offer;
  }

  async findMemo(key: Key): Promise<unknown> {
    return (await this.read(key))?.note.value;
  }

  /** Downloads and unpacks a layer. Sealing the result hashes the tree on disk, and refuses any other digest. */
  async pull(offer: Offer, work: Work, onBytes?: OnBytes): Promise<Made> {
    const { blob, digest, tarBytes, epoch, warnings, blobs, credentials } = offer;
    const [{ decompressed }, { unpackTar }] = await Promise.all([
      import('../tar/decompress.ts'),
      import('../tar/unpack.ts'),
    ]);
    const [file, tree] = [join(work.folder, 'blob'), join(work.folder, 'tree')];
    const { bavail, bsize } = fs.statfsSync(work.folder);
    if (blob.size > bavail * bsize) throw damaged(`the blob ${blob.digest} is larger than the free disk space`);
    await saveBlob(this.images, blob, file, onBytes);
    try {
      await unpackTar(atMost(decompressed(file), tarBytes), tree, { maxBytes: tarBytes, signal: work.signal });
    } catch (error) {
      throw hasCode(error, 'bad-tar') ? damaged((error as Error).message) : error;
    }
    fs.unlinkSync(file);
    const check = (found: Digest): void => {
      if (found !== digest) throw damaged(`the layer ${digest} does not match its digest`);
    };
    return { tree, epoch, warnings, blobs, credentials, check, normalised: true, pulled: true };
  }

  /** `again` uploads a blob that the other side says it has. */
  async pushLayer(layer: Layer, again: boolean, onBytes?: (soFar: number, total: number) => void): Promise<void> {
    const { key, name, triplet, epoch, warnings, blobs, credentials } = layer;
    const { packTree } = await import('../tar/pack.ts');
    const packed = await this.upload(layer.digest, packTree(layer.path), again, onBytes);
    await this.write({ key, name, triplet, epoch, warnings, blobs, credentials, tarBytes: packed.tarBytes }, packed);
  }

  /** Some registries refuse an image without a layer, so it gets an empty one. */
  async pushMemo(key: Key, value: unknown): Promise<void> {
    await this.write({ key, value }, await this.upload(undefined, EMPTY_TAR, false));
  }

  private upload(
    digest: Digest | undefined,
    tar: Iterable<Buffer>,
    again: boolean,
    onBytes?: (soFar: number, total: number) => void,
  ): Promise<Compressed> {
    const run = async (): Promise<Compressed> => {
      const file = this.store.temporaryPath();
      try {
        const packed = await (await import('./compress.ts')).compressTar(tar, file, this.signal);
        if (digest && packed.digest !== digest)
          throw new MplayerError('damaged-layer', `the store's layer ${digest} does not match its digest`, {
            hint: 'Run `mplayer verify --repair`.',
          });
        if (again || !(await this.images.hasBlob(packed.blob)))
          await this.images.putBlob(packed.blob, file, (bytes) => onBytes?.(bytes, packed.blob.size));
        return packed;
      } finally {
        fs.rmSync(file, { force: true });
      }
    };
    if (!this.uploads.has(digest ?? '')) this.uploads.set(digest ?? '', run());
    return this.uploads.get(digest ?? '')!;
  }

  /** Registries' clean-up rules go by `created`, so it is the time of the push, and not the layer's epoch. */
  private write(mplayer: Note, { blob, digest }: Compressed): Promise<void> {
    const created = new Date().toISOString();
    const rootfs = { type: 'layers' as const, diff_ids: [digest] };
    const image = { architecture: 'unknown', os: 'unknown', created, history: [{ created }], rootfs, mplayer };
    return putImage(this.images, tagOf(mplayer.key), image, [blob], { 'org.opencontainers.image.created': created });
  }

  private async read(key: Key): Promise<{ note: Note; blob: Descriptor; digest: Digest } | undefined> {
    const bytes = await this.images.manifest(tagOf(key));
    if (!bytes) return undefined;
    const manifest = asManifest(parseDocument(bytes, 'the manifest'));
    const config = await readConfig(this.images, manifest);
    const [note, [blob], [digest]] = [config.mplayer as Note | undefined, manifest.layers, config.rootfs.diff_ids];
    if (note?.key !== key || !blob || !digest) throw damaged(`${tagOf(key)} is not the entry of that key`);
    return { note, blob, digest };
  }
}
