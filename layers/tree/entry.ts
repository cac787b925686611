import type { Digest } from '../../store/digest.ts';
import { PRIVATE_XATTRS } from '../../store/ids.ts';
import type { Xattrs } from '../../store/syscalls.ts';

/** A name or a relative path, with one character for each byte: Linux names need not be UTF-8. */
export type Bytes = string;

export type EntryType =
  'file' | 'link' | 'directory' | 'symlink' | 'fifo' | 'character-device' | 'block-device' | 'whiteout';

/** One name in a layer, with all that counts for its digest. */
export interface Entry {
  path: Bytes;
  type: EntryType;
  mode: number;
  uid: number;
  gid: number;
  /** Whole seconds. */
  mtime: number;
  size: number;
  /** Where a symlink points, or the first name of a hard link's file. */
  target?: Bytes;
  device?: [major: number, minor: number];
  xattrs?: Xattrs;
  /** The folder hides what lower layers have in it. */
  opaque?: true;
  /** A file's hash, once it has been read. */
  content?: Digest;
}

/** OverlayFS keeps its marks under this prefix. A tar has them in a form of its own, the same for root and for users. */
export const OVERLAY_XATTRS = `${PRIVATE_XATTRS}overlay.`;
export const OPAQUE_XATTR = `${OVERLAY_XATTRS}opaque`;

/** How a tar marks a deletion and an opaque folder, as in OCI images. */
export const WHITEOUT_PREFIX = '.wh.';
export const OPAQUE_MARKER = '.wh..wh..opq';

/** Attributes that describe the host, and belong in no layer. */
export function isHostXattr(name: string): boolean {
  return name.startsWith('trusted.overlay.') || name === 'security.selinux';
}

export function pathIn(root: string, path: Bytes): Buffer {
  return Buffer.concat([Buffer.from(`${root}/`), Buffer.from(path, 'latin1')]);
}

export function childOf(folder: Bytes, name: Bytes): Bytes {
  return folder === '' ? name : `${folder}/${name}`;
}

export function splitPath(path: Bytes): [folder: Bytes, name: Bytes] {
  const slash = path.lastIndexOf('/');
  return [path.slice(0, Math.max(slash, 0)), path.slice(slash + 1)];
}

export function toBytes(text: string): Bytes {
  return Buffer.from(text).toString('latin1');
}

export function toText(bytes: Bytes): string {
  return Buffer.from(bytes, 'latin1').toString();
}
