import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { MplayerError, hasCode } from './error.ts';
import { flush, lstat } from './files.ts';
import { PRIVATE_XATTRS, needIds } from './ids.ts';
import type { Layout } from './layout.ts';
import { recordOwner, refuseOthersFolder, refuseOthersIds } from './owner.ts';
import { formatOf, refuseForeignFolder } from './recognise.ts';
import { readXattrs, removeXattr, setXattr } from './syscalls.ts';

export const STORE_FORMAT = 1;

const UNFIT_FILESYSTEMS: Record<number, string> = { 0x794c7630: 'OverlayFS', 0x6969: 'NFS' };

export function refuseNewerFormat(root: string, format: number): void {
  if (format <= STORE_FORMAT) return;
  throw new MplayerError(
    'store-too-new',
    `The store ${root} has format ${format}; this mplayer reads up to ${STORE_FORMAT}`,
    { hint: 'Upgrade mplayer, or use another store with --cache-path.' },
  );
}

/** Says whether a store has been created. It refuses a newer one, and a foreign folder, before anything is written. */
export function storeExists(layout: Layout): boolean {
  refuseOthersFolder(layout);
  const format = formatOf(layout);
  refuseNewerFormat(layout.root, format ?? STORE_FORMAT);
  refuseForeignFolder(layout, format);
  const exists = format !== undefined || lstat(layout.format) !== undefined;
  if (exists || layout.list(layout.trees).length > 0) refuseOthersIds(layout);
  return exists;
}

/** Written last, so that a store whose creation was cut short is created again. */
export function markCreated(layout: Layout): void {
  const temporary = join(layout.claims, `format.${process.pid}`);
  recordOwner(layout);
  fs.writeFileSync(temporary, `${STORE_FORMAT}\n`, { flush: true });
  fs.renameSync(temporary, layout.format);
  flush(layout.root);
}

function unfit(root: string, why: string): MplayerError {
  return new MplayerError('store-filesystem', `The store ${root} cannot hold layers: ${why}`, {
    hint: 'Put it on ext4, XFS or Btrfs with --cache-path; in a container, on a volume.',
  });
}

/** Refuses a folder that cannot be the upper layer of an overlay. */
export function checkFilesystem(folder: string): void {
  const name = UNFIT_FILESYSTEMS[fs.statfsSync(folder).type];
  if (name) throw unfit(folder, `it is on ${name}`);
  try {
    setXattr(folder, `${PRIVATE_XATTRS}mplayer`, '1');
  } catch (error) {
    if (hasCode(error, 'ENOTSUP')) throw unfit(folder, 'its filesystem has no extended attributes');
    if (hasCode(error, 'EPERM'))
      throw unfit(folder, 'this process may not set trusted attributes (it needs CAP_SYS_ADMIN)');
    throw error;
  }
}

export function createFolders(layout: Layout): void {
  needIds();
  fs.mkdirSync(dirname(layout.root), { recursive: true });
  fs.mkdirSync(layout.root, { recursive: true, mode: 0o700 });
  checkFilesystem(layout.root);
  // Layers hold setuid files. A setgid bit or a default ACL would be inherited by every layer, and change its digest.
  for (const name of Object.keys(readXattrs(layout.root))) {
    if (name.startsWith('system.posix_acl')) removeXattr(layout.root, name);
  }
  fs.chownSync(layout.root, 0, 0);
  fs.chmodSync(layout.root, 0o700);
  for (const folder of layout.folders()) fs.mkdirSync(folder, { recursive: true });
}
