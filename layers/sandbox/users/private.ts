/** Root's steps in a user namespace. Their folders are ID-mapped, so files are stored with the owners that a step sees. */
import fs from 'node:fs';
import { join } from 'node:path';
import { MplayerError, hasCode } from '../../../store/error.ts';
import { stat } from '../../../store/files.ts';
import type { Bind } from '../mount.ts';
import type { Namespace } from '../namespace.ts';
import MAP_IDS from './map-ids.cjs' with { type: 'text' };

/** On the host, the step's ids are these. They lie above all that useradd and systemd give out. */
export const PRIVATE_IDS = { first: 0x7000_0000, count: 65536 };

export interface Mapped {
  /** The mapped twin of each folder, in their order. */
  folders: string[];
  binds: Bind[];
  /** A user namespace of PRIVATE_IDS, for nsenter. */
  users: string;
}

export async function mapIds(namespace: Namespace, folders: string[], binds: readonly Bind[]): Promise<Mapped> {
  const place = join(namespace.folder, 'mapped');
  fs.mkdirSync(place);
  const users = join(place, 'users');
  fs.writeFileSync(users, '');
  // What is only read may lie on a filesystem that cannot be mapped. It then belongs to nobody.
  const mounts = [
    ...folders.map((path) => ({ path })),
    ...binds.map(({ host, writable }) => ({ path: host, whole: true, optional: !writable })),
  ].map((mount, number) => ({ ...mount, target: join(place, String(number)) }));
  for (const { path, target } of mounts) {
    if (stat(path)?.isDirectory()) fs.mkdirSync(target);
    else fs.writeFileSync(target, '');
  }
  const library = process
    .getBuiltinModule('module')
    .createRequire(import.meta.url)
    .resolve('koffi');
  await namespace
    .run([process.execPath, '-e', MAP_IDS, library, JSON.stringify({ ...PRIVATE_IDS, users, mounts })])
    .catch((error: Error) => {
      if (!hasCode(error, 'tool-failed')) throw error;
      throw new MplayerError('no-private-users', `--private-users fails: ${error.message.replace(/^.*?: /, '')}`, {
        hint: 'It needs Linux 5.19 or later with user namespaces, and folders on ext4, XFS or Btrfs.',
      });
    });
  const targets = mounts.map(({ target }) => target);
  return {
    folders: targets.slice(0, folders.length),
    binds: binds.map((bind, number) => ({ ...bind, host: targets[folders.length + number]! })),
    users,
  };
}
