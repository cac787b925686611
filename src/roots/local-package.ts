import fs from 'node:fs';
import { digestOfFile, type Digest } from '../../store/digest.ts';
import { needIds } from '../../store/ids.ts';
import type { Store } from '../../store/store.ts';
import type { LocalPackage } from '../contracts/manager.ts';

/** The package files of this run's builds that stay out of remote caches. So does a layer that installs one. */
export const PRIVATE_PACKAGES = new Set<Digest>();

/** Copies a file into the store. The digest is the copy's, so it holds even if the file changes meanwhile. */
export function storeLocalPackage(store: Store, name: string, file: string): LocalPackage {
  let sha256 = digestOfFile(fs.realpathSync(file));
  if (!store.hasBlob(sha256)) {
    needIds();
    const copy = store.temporaryPath();
    fs.copyFileSync(file, copy);
    fs.chownSync(copy, 0, 0);
    fs.chmodSync(copy, 0o644);
    sha256 = store.adoptBlob(copy, digestOfFile(copy));
  }
  return { name, sha256, size: fs.statSync(store.blobPath(sha256)).size };
}
