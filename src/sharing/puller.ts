/**
 * Takes layers and memos from remote caches.
 *
 * A recipe names its parents by digest, so a run can go on from a layer that it only knows of. Such a layer is
 * *absent*: it is downloaded when something has to read it, which for a finished package is never.
 */
import pLimit from 'p-limit';
import type { Offer } from '../../layers/oci/remote-cache.ts';
import { findOrMake } from '../../layers/work/find-or-make.ts';
import { keyOf, recipeOf, type Recipe } from '../../layers/work/recipe.ts';
import type { Digest, Key } from '../../store/digest.ts';
import { MplayerError } from '../../store/error.ts';
import type { Layer, Store } from '../../store/store.ts';
import { HAS_OFFERS, type Asker, type Offered } from '../engine/session.ts';
import { formatSize } from '../text/units.ts';
import { Meter, type Remote } from './remote.ts';

interface Known {
  /** The name of the cache that made the offer. */
  from: string;
  offer: Offer;
}

interface Absent extends Known {
  layer: Layer;
  recipe: Recipe;
  pulled?: Promise<boolean>;
}

export class Puller {
  private readonly absent = new Map<Layer, Absent>();
  /** Each is a remote's name and a key that could not be pulled from it. */
  private readonly lost = new Set<string>();
  private readonly transfers = pLimit(4);

  /** Unless it is `lazy`, no layer is left absent. */
  constructor(
    private readonly store: Store,
    private readonly remotes: Remote[],
    private readonly lazy: boolean,
  ) {}

  /** `pinned` is the only digest that will do. */
  async findLayer(asker: Asker, recipe: Recipe, pinned?: Digest): Promise<Offered | undefined> {
    for await (const known of this.offers(asker, keyOf(recipe))) {
      if (pinned && known.offer.digest !== pinned) {
        asker.warn(`${known.from} has another ${recipe.step} layer than the lock file names, so it is not used`);
        continue;
      }
      const entry = this.noteAbsent(asker, recipe, known);
      if (this.adoptTwin(entry) || this.lazy || (await this.pull(asker, [entry])))
        return { layer: entry.layer, from: known.from };
    }
    return undefined;
  }

  async findMemo<Value>(key: Key): Promise<Value | undefined> {
    for (const remote of this.remotes) {
      const value = await remote.attempt('read', key, (cache) => cache.findMemo(key));
      if (value !== undefined) return value as Value;
    }
    return undefined;
  }

  /** Downloads those of the layers that are absent. After `remote-lost`, a new attempt makes the lost ones here. */
  async bring(asker: Asker, layers: Layer[]): Promise<void> {
    const entries = [...new Set(layers)].flatMap((layer) => this.absent.get(layer) ?? []);
    if (await this.pull(asker, entries)) return;
    throw new MplayerError('remote-lost', 'A layer could not be pulled', { hint: 'Run the command again.' });
  }

  /** An offer is remembered, so that a second build with nothing to do asks nobody, and needs no cache named. */
  private async *offers(asker: Asker, key: Key): AsyncGenerator<Known> {
    const memo = keyOf(recipeOf('offer', [], { key }));
    const remembered = this.lazy ? this.store.memo<Known>(memo) : undefined;
    const usable = (from: string): boolean => !this.lost.has(`${from} ${key}`);
    for (const id of [memo, HAS_OFFERS]) asker.hold(id);
    if (remembered && usable(remembered.from)) yield remembered;
    for (const remote of this.remotes.filter(({ name }) => usable(name))) {
      const offer = await remote.attempt('read', key, (cache) => cache.findLayer(key));
      if (!offer || (remote.name === remembered?.from && offer.digest === remembered.offer.digest)) continue;
      const known = { from: remote.name, offer };
      this.store.transaction(() => [this.store.putMemo(memo, known), this.store.putMemo(HAS_OFFERS, true)]);
      yield known;
    }
  }

  private noteAbsent({ name: triplet }: Asker, recipe: Recipe, { from, offer }: Known): Absent {
    const { blob, tarBytes, ...offered } = offer;
    const result = { ...offered, key: keyOf(recipe), name: recipe.step, triplet, parents: recipe.parents };
    const tree = { bytes: tarBytes, manifest: offer.digest, path: this.store.layout.tree(offer.digest) };
    const entry = { layer: { ...result, ...tree, pulled: true as const, createdAt: Date.now() }, recipe, offer, from };
    this.absent.set(entry.layer, entry);
    return entry;
  }

  /** The store may have the same tree under another key. */
  private adoptTwin({ layer, recipe }: Absent): boolean {
    const row = this.store.results().find(({ digest }) => digest === layer.digest);
    const twin = row && this.store.find(row.key);
    if (!twin) return false;
    const { path, bytes, manifest, ...result } = layer;
    Object.assign(layer, this.store.publish(path, twin, result, recipe));
    this.absent.delete(layer);
    return true;
  }

  private remoteNamed(name: string): Remote | undefined {
    return this.remotes.find((remote) => remote.name === name);
  }

  private async pull(asker: Asker, entries: Absent[]): Promise<boolean> {
    const fresh = entries.filter(({ pulled, from }) => !pulled && this.remoteNamed(from));
    if (fresh.length > 0) {
      const size = formatSize(fresh.reduce((sum, { offer }) => sum + offer.blob.size, 0));
      asker.emit({ type: 'activity', text: `pulling ${fresh.map(({ layer }) => layer.name).join(', ')}: ${size}` });
    }
    const meter = new Meter('pulled', (event) => asker.emit(event));
    const pulls = entries.map((entry) => (entry.pulled ??= this.transfers(() => this.pullOne(asker, entry, meter))));
    // None may still be writing when a failure closes the store.
    await Promise.allSettled(pulls);
    return (await Promise.all(pulls)).every(Boolean);
  }

  private async pullOne(asker: Asker, { layer, recipe, offer, from }: Absent, meter: Meter): Promise<boolean> {
    const { key } = layer;
    const options = { ...asker.hooks(`this ${layer.name} layer`), triplet: layer.triplet };
    const outcome = await this.remoteNamed(from)?.attempt('read', key, (cache) =>
      findOrMake(
        this.store,
        { recipe, make: (work) => cache.pull(offer, work, (bytes) => meter.moved(key, bytes, offer.blob.size)) },
        options,
      ),
    );
    // Another process may have made it meanwhile, with other bytes.
    if (outcome?.layer.digest === layer.digest) return Boolean(Object.assign(layer, outcome.layer));
    this.lost.add(`${from} ${key}`);
    return false;
  }
}
