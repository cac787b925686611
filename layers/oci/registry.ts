/** One repository of a registry, through the OCI distribution API. */
import type { Network } from '../http/exchange.ts';
import { Connection, type Call } from './connection.ts';
import {
  MEDIA,
  collect,
  damaged,
  unavailable,
  type Content,
  type Descriptor,
  type Images,
  type OnBytes,
} from './image.ts';
import type { RegistryReference } from './reference.ts';

const ACCEPT = { accept: [MEDIA.manifest, MEDIA.index, MEDIA.dockerManifest, MEDIA.dockerIndex].join(', ') };

/** An upload is cancelled after Ctrl-C too, so that call has no signal and little patience. */
const CLEANING_UP: Network = { signal: undefined, timeoutMs: 2000 };

const ignore = async (): Promise<void> => {};

export class RegistryImages implements Images {
  readonly name: string;
  private readonly connection: Connection;

  /** `pushes` says that this run may push, even if it pulls first. */
  constructor(reference: RegistryReference, network: Network, pushes = false) {
    this.name = reference.name;
    this.connection = new Connection(reference, network, pushes);
  }

  manifest(reference: string): Promise<Buffer | undefined> {
    const call = { method: 'GET', to: `manifests/${reference}`, headers: ACCEPT };
    return this.connection.retrying(() =>
      this.connection.send(call, async ({ status, body }) => (status === 404 ? undefined : collect(body))),
    );
  }

  readBlob<T>({ digest }: Descriptor, use: (chunks: AsyncIterable<Buffer>) => Promise<T>): Promise<T> {
    return this.connection.retrying(() =>
      this.connection.send({ method: 'GET', to: `blobs/${digest}` }, ({ status, body }) =>
        status === 404 ? Promise.reject(damaged(`the blob ${digest} is gone`)) : use(body),
      ),
    );
  }

  hasManifest(tag: string): Promise<boolean> {
    return this.has({ to: `manifests/${tag}`, headers: ACCEPT });
  }

  hasBlob({ digest }: Descriptor): Promise<boolean> {
    return this.has({ to: `blobs/${digest}` });
  }

  putBlob({ digest }: Descriptor, body: Content, onBytes?: OnBytes): Promise<void> {
    const { connection } = this;
    return this.pushing(async () => {
      const start = { method: 'POST', to: 'blobs/uploads/' };
      const location = await connection.send(start, async ({ headers }) => headers.location);
      if (!location) throw unavailable('it named no place for an upload');
      const upload = new URL(location, new URL(start.to, connection.root));
      const to = new URL(upload);
      to.search += `${to.search ? '&' : ''}digest=${encodeURIComponent(digest)}`;
      const headers = { 'content-type': 'application/octet-stream' };
      try {
        await connection.send({ method: 'PUT', to, headers, body, onBytes }, ignore);
      } catch (error) {
        await connection.send({ method: 'DELETE', to: upload }, ignore, CLEANING_UP).catch(ignore);
        throw error;
      }
    });
  }

  putManifest(tag: string, body: Buffer): Promise<void> {
    const call = { method: 'PUT', to: `manifests/${tag}`, headers: { 'content-type': MEDIA.manifest }, body };
    return this.pushing(() => this.connection.send(call, ignore));
  }

  /** Docker Hub counts a GET of a manifest as a pull, and no HEAD. The last attempt is a GET, to hear what is wrong. */
  private has(call: Omit<Call, 'method'>): Promise<boolean> {
    return this.pushing((last) =>
      this.connection.send({ ...call, method: last ? 'GET' : 'HEAD' }, async ({ status }) => status !== 404),
    );
  }

  private pushing<T>(attempt: (last: boolean) => Promise<T>): Promise<T> {
    this.connection.authorisation.pushes = true;
    return this.connection.retrying(attempt);
  }
}
