/** A registry or an OCI layout, as one run reaches it. */
import type { Images } from '../../layers/oci/image.ts';
import type { Reference } from '../../layers/oci/reference.ts';
import { RemoteCache } from '../../layers/oci/remote-cache.ts';
import type { Key } from '../../store/digest.ts';
import { expectedError } from '../../store/error.ts';
import type { Session } from '../engine/session.ts';
import type { Emit } from '../events.ts';
import { handOver } from '../publish/folder.ts';
import { formatSize } from '../text/units.ts';

/** Adds up transfers that run side by side into one line of progress. */
export class Meter {
  private readonly transfers = new Map<string, [soFar: number, total: number]>();

  constructor(
    private readonly verb: string,
    private readonly emit: Emit,
  ) {}

  moved(id: string, soFar: number, total: number): void {
    this.transfers.set(id, [soFar, total]);
    const sum = (field: 0 | 1): string =>
      formatSize([...this.transfers.values()].reduce((bytes, transfer) => bytes + transfer[field], 0));
    this.emit({ type: 'progress', text: `${this.verb} ${sum(0)} of ${sum(1)}` });
  }
}

/** `pushes` says that this run may push there. */
export async function openImages(reference: Reference, { signal, config }: Session, pushes = false): Promise<Images> {
  if (reference.kind === 'layout')
    return new (await import('../../layers/oci/layout.ts')).LayoutImages(reference.folder, handOver);
  const { RegistryImages } = await import('../../layers/oci/registry.ts');
  return new RegistryImages(reference, { signal, timeoutMs: config.downloadTimeoutMs }, pushes);
}

const OUTCOMES = { read: 'What it would give is made here.', write: 'The build is not affected.' };

/** One remote cache in one run. Its failures are warnings, and once it is unavailable it is not asked again. */
export class Remote {
  readonly name: string;
  /** The keys for which it served something wrong. A push replaces them. */
  readonly damaged = new Set<Key>();
  private readonly givenUp = { read: false, write: false };
  private cache?: Promise<RemoteCache>;

  constructor(
    private readonly reference: Reference,
    private readonly session: Session,
    private readonly pushes: boolean,
  ) {
    this.name = reference.name;
  }

  /** Returns nothing when `use` fails. */
  async attempt<T>(what: 'read' | 'write', key: Key, use: (cache: RemoteCache) => Promise<T>): Promise<T | undefined> {
    if (this.givenUp.read || this.givenUp[what] || (what === 'read' && this.damaged.has(key))) return undefined;
    try {
      return await use(await (this.cache ??= this.open()));
    } catch (thrown) {
      this.session.signal.throwIfAborted();
      const error = expectedError(thrown);
      if (!error) throw thrown;
      // Transfers that run side by side fail together.
      if (this.givenUp.read || this.givenUp[what]) return undefined;
      const lasting = error.code === 'remote-unavailable' || (what === 'write' && error.code !== 'damaged-layer');
      if (lasting) this.givenUp[what] = true;
      else this.damaged.add(key);
      const advice = lasting || what === 'write' ? ` ${error.hint}` : '';
      const text = `cannot ${what === 'read' ? 'pull from' : 'push to'} ${this.name}: ${error.message}. ${OUTCOMES[what]}${advice}`;
      this.session.emit({ type: 'warning', text });
      return undefined;
    }
  }

  private async open(): Promise<RemoteCache> {
    const { RemoteCache } = await import('../../layers/oci/remote-cache.ts');
    const images = await openImages(this.reference, this.session, this.pushes);
    return new RemoteCache(images, this.session.store, this.session.signal);
  }
}
