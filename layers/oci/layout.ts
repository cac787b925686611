/** An OCI image layout: a folder of blobs, and index.json with the tags. */
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { tryClaim } from '../../store/claim.ts';
import { hexOf, isDigest, type Digest } from '../../store/digest.ts';
import { hasCode } from '../../store/error.ts';
import { flush, listFolder, lstat, readChunks, stat } from '../../store/files.ts';
import {
  MEDIA,
  asManifest,
  checked,
  collect,
  damaged,
  describeBytes,
  descriptorsIn,
  parseDocument,
  unavailable,
  type Content,
  type Descriptor,
  type Images,
} from './image.ts';

export const TAG_ANNOTATION = 'org.opencontainers.image.ref.name';

/** What a folder may hold, and still become a layout: mplayer's temporary files, and what keeps it in or out of git. */
const HARMLESS = /^(\.mplayer-(lock|\w+\.tmp)|\.gitignore|\.(git)?keep|CACHEDIR\.TAG|lost\+found)$/;

export function isLayout(folder: string): boolean {
  const marker = lstat(join(folder, 'oci-layout'));
  if (!marker?.isFile() || marker.size > 4096) return false;
  return /"imageLayoutVersion"\s*:/.test(fs.readFileSync(join(folder, 'oci-layout'), 'utf8'));
}

/** Whether a push may make a layout there. */
export function isVacant(folder: string): boolean {
  return stat(folder)?.isDirectory() !== false && listFolder(folder).every((name) => HARMLESS.test(name));
}

export class LayoutImages implements Images {
  readonly name: string;

  /** `onNew` sees each new file and folder, to give it an owner. */
  constructor(
    readonly folder: string,
    private readonly onNew: (path: string) => void = () => {},
  ) {
    this.name = `oci:${folder}`;
  }

  /** What index.json lists. A folder that does not exist yet lists nothing. */
  async entries(): Promise<Descriptor[]> {
    return descriptorsIn((await this.index()).manifests ?? [], 'index.json');
  }

  async manifest(reference: string): Promise<Buffer | undefined> {
    if (isDigest(reference)) return collect(this.read(this.blobPath(reference)));
    const entry = await this.tagged(reference);
    return entry && this.readBlob(entry, (chunks) => collect(checked(chunks, entry)));
  }

  readBlob<T>({ digest }: Descriptor, use: (chunks: AsyncIterable<Buffer>) => Promise<T>): Promise<T> {
    return use(this.read(this.blobPath(digest)));
  }

  /** The manifest's file time records that a push still wanted it, which is what pruning goes by. */
  async hasManifest(tag: string): Promise<boolean> {
    const entry = await this.tagged(tag);
    if (!entry || !(await this.hasBlob(entry))) return false;
    try {
      fs.lutimesSync(this.blobPath(entry.digest), new Date(), new Date());
    } catch (error) {
      if (!hasCode(error, 'EROFS', 'EPERM', 'EACCES', 'ENOENT')) throw error;
    }
    return true;
  }

  async hasBlob({ digest, size }: Descriptor): Promise<boolean> {
    return lstat(this.blobPath(digest))?.size === size;
  }

  async putBlob({ digest }: Descriptor, content: Content): Promise<void> {
    if (!this.exists()) this.write(join(this.folder, 'oci-layout'), Buffer.from('{"imageLayoutVersion":"1.0.0"}'));
    this.write(this.blobPath(digest), content);
  }

  async putManifest(tag: string, manifest: Buffer): Promise<void> {
    const entry = { ...describeBytes(MEDIA.manifest, manifest), annotations: { [TAG_ANNOTATION]: tag } };
    const { config, layers } = asManifest(parseDocument(manifest, 'the manifest'));
    await this.putBlob(entry, manifest);
    await this.locked(async () => {
      for (const blob of [entry, config, ...layers])
        if (!(await this.hasBlob(blob))) throw damaged(`the blob ${blob.digest} was pruned during the push`);
      const others = (await this.entries()).filter(({ annotations }) => annotations?.[TAG_ANNOTATION] !== tag);
      await this.list([...others, entry]);
    });
  }

  /** Runs `work` while no other mplayer changes index.json or deletes a blob. */
  async locked<T>(work: () => Promise<T>): Promise<T> {
    let release;
    while (typeof (release = tryClaim(join(this.folder, '.mplayer-lock'))) !== 'function') await sleep(20);
    return work().finally(release);
  }

  /** Replaces the list of index.json, and keeps its other fields. It needs the lock. */
  async list(manifests: Descriptor[]): Promise<void> {
    const index = { schemaVersion: 2, mediaType: MEDIA.index, ...(await this.index()), manifests };
    this.write(join(this.folder, 'index.json'), Buffer.from(JSON.stringify(index)));
  }

  blobPath(digest: Digest): string {
    return join(this.folder, 'blobs/sha256', hexOf(digest));
  }

  /** Says whether the layout has been made, and refuses a folder that is something else. */
  exists(): boolean {
    // In this order, another process may make the layout at any moment.
    if (isVacant(this.folder)) return false;
    if (isLayout(this.folder)) return true;
    if (!stat(this.folder)?.isDirectory()) throw unavailable('it is not a folder', 'Name a folder.');
    throw unavailable('the folder holds other files, and is not an OCI layout', 'Name a new or empty folder.');
  }

  private async index(): Promise<Record<string, unknown>> {
    const path = join(this.folder, 'index.json');
    return this.exists() && lstat(path) ? parseDocument(await collect(this.read(path)), 'index.json') : {};
  }

  private async tagged(tag: string): Promise<Descriptor | undefined> {
    return (await this.entries()).find(({ annotations }) => annotations?.[TAG_ANNOTATION] === tag);
  }

  private async *read(path: string): AsyncGenerator<Buffer> {
    if (!lstat(path)?.isFile()) throw damaged(`${path} is missing, or is not a regular file`);
    yield* readChunks(path);
  }

  private makeFolder(path: string): void {
    if (lstat(path)) return;
    this.makeFolder(dirname(path));
    try {
      fs.mkdirSync(path);
      this.onNew(path);
    } catch (error) {
      if (!hasCode(error, 'EEXIST')) throw error;
    }
  }

  private write(path: string, content: Content): void {
    this.makeFolder(dirname(path));
    const temporary = join(this.folder, `.mplayer-${randomBytes(8).toString('hex')}.tmp`);
    try {
      if (typeof content !== 'string') fs.writeFileSync(temporary, content, { flag: 'wx' });
      else fs.copyFileSync(content, temporary, fs.constants.COPYFILE_EXCL | fs.constants.COPYFILE_FICLONE);
      flush(temporary);
      this.onNew(temporary);
      fs.renameSync(temporary, path);
    } finally {
      fs.rmSync(temporary, { force: true });
    }
  }
}
