import { join } from 'node:path';
import { hexOf, type Digest } from './digest.ts';
import { listFolder } from './files.ts';

/** Where things are in a store. docs/formats.md describes each. */
export class Layout {
  readonly format: string;
  readonly ids: string;
  readonly index: string;
  readonly trees: string;
  readonly blobs: string;
  readonly leases: string;
  readonly claims: string;
  readonly workspaces: string;

  constructor(readonly root: string) {
    this.format = join(root, 'format');
    this.ids = join(root, 'ids');
    this.index = join(root, 'index');
    this.trees = join(root, 'trees');
    this.blobs = join(root, 'blobs');
    this.leases = join(root, 'leases');
    this.claims = join(root, 'claims');
    this.workspaces = join(root, 'workspaces');
  }

  folders(): string[] {
    return [this.index, this.trees, this.blobs, this.leases, this.claims, this.workspaces];
  }

  /** Whether mplayer gives such names in one of its folders. It deletes nothing else there. */
  owns(folder: string, name: string): boolean {
    if (folder === this.index) return /^(data\.mdb|lock\.mdb|closed)$/.test(name);
    if (folder === this.leases) return /^\d+-[0-9a-f]{12}$/.test(name);
    return /^[0-9a-f]{64}$/.test(name) || (folder === this.claims && /^format\.\d+$/.test(name));
  }

  /** The names of its own in one of its folders. */
  list(folder: string): string[] {
    return listFolder(folder).filter((name) => this.owns(folder, name));
  }

  tree(digest: Digest): string {
    return join(this.trees, hexOf(digest));
  }

  blob(digest: Digest): string {
    return join(this.blobs, hexOf(digest));
  }

  workspace(id: Digest): string {
    return join(this.workspaces, hexOf(id));
  }
}
