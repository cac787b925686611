/** A layer's manifest is the list of its entries. It lets mplayer name the files in which two layers differ. */
import fs from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import type Zlib from 'node:zlib';
import type { Digest } from '../../store/digest.ts';
import { ifPresent } from '../../store/files.ts';
import type { Store } from '../../store/store.ts';
import { toText, type Entry } from './entry.ts';

export type Aspect = 'added' | 'removed' | 'type' | 'content' | 'target' | 'mode' | 'owner' | 'time' | 'attributes';

export interface Difference {
  path: string;
  how: Aspect[];
}

const ASPECTS: [Aspect, (entry: Entry) => unknown][] = [
  ['type', (entry) => [entry.type, entry.device, entry.opaque]],
  ['content', (entry) => entry.content],
  ['target', (entry) => entry.target],
  ['mode', (entry) => entry.mode],
  ['owner', (entry) => [entry.uid, entry.gid]],
  ['time', (entry) => entry.mtime],
  ['attributes', (entry) => entry.xattrs],
];

/** A cached build needs none. */
const zlib = (): typeof Zlib => process.getBuiltinModule('zlib');

export function writeManifest(store: Store, entries: Entry[]): Digest {
  return store.putBlob(zlib().gzipSync(JSON.stringify(entries), { level: 1 }));
}

/** Returns nothing when the manifest is lost or damaged. */
export function readManifest(store: Store, layer: { manifest: Digest }): Entry[] | undefined {
  const packed = ifPresent(() => fs.readFileSync(store.blobPath(layer.manifest)));
  try {
    return packed && (JSON.parse(zlib().gunzipSync(packed).toString()) as Entry[]);
  } catch {
    return undefined;
  }
}

export function compareEntries(before: Entry[], after: Entry[]): Difference[] {
  const old = new Map(before.map((entry) => [entry.path, entry]));
  const differences: Difference[] = [];
  for (const entry of after) {
    const was = old.get(entry.path);
    old.delete(entry.path);
    if (was && JSON.stringify(was) === JSON.stringify(entry)) continue;
    const how = was
      ? ASPECTS.filter(([, of]) => !isDeepStrictEqual(of(was), of(entry))).map(([aspect]) => aspect)
      : (['added'] as Aspect[]);
    if (how.length > 0) differences.push({ path: toText(entry.path), how });
  }
  for (const path of old.keys()) differences.push({ path: toText(path), how: ['removed'] });
  return differences;
}
