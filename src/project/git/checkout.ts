/** Finds git's files for a folder. They are read as data: git never runs on the host, so no setting or hook can. */
import fs from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { toBytes, type Bytes } from '../../../layers/tree/entry.ts';
import { badInput } from '../../text/read.ts';
import type { HostFiles } from '../host-files.ts';
import { isTrue, lastOf, configFile } from './config-file.ts';
import { MAX_INDEX_BYTES, parseIndex, type Tracked } from './index-file.ts';

/** git's own limit on a chain of alternates. */
const MAX_BORROWED = 6;

export interface Checkout {
  /** The top of the working tree. */
  top: string;
  /** The way from there to the folder, which is empty or ends in a slash. */
  prefix: Bytes;
  /** Has HEAD and the index. */
  own: string;
  /** Has what all worktrees share. */
  common: string;
  /** Its folder of objects, and those that it borrows from. */
  objects: string[];
  sha256: boolean;
  /** Whether the executable bit counts. */
  fileMode: boolean;
}

function checkoutAt(host: HostFiles, top: string, folder: string): Checkout | undefined {
  const mark = join(top, '.git');
  const pointer = /^gitdir: (.+?)\r?$/m.exec(host.text(mark))?.[1];
  const own = pointer ? resolve(top, pointer) : mark;
  if (!/^(ref: |[0-9a-f]{40})/.test(host.text(join(own, 'HEAD')))) return undefined;
  const common = resolve(own, host.text(join(own, 'commondir')).trim());
  const objects = [join(common, 'objects')];
  if (!host.stat(objects[0]!)?.isDirectory()) return undefined;
  for (const lender of objects) {
    for (const line of host.text(join(lender, 'info/alternates')).match(/^[^#\n].*/gm) ?? []) {
      const path = resolve(lender, line);
      if (objects.length < MAX_BORROWED && !objects.includes(path) && host.stat(path)?.isDirectory())
        objects.push(path);
    }
  }
  // mplayer is root, and a project must not lead it to what its owner could not read.
  const owner = host.stat(folder)?.uid;
  const foreign = [own, common, ...objects].find(
    (path) => owner !== 0n && host.stat(path)?.uid !== owner && !fs.realpathSync(path).startsWith(`${folder}/`),
  );
  if (foreign) throw badInput(foreign, undefined, `it has another owner than ${folder}`, 'Give both the same owner.');
  const config = configFile(host, join(common, 'config'));
  return {
    top,
    prefix: top === folder ? '' : toBytes(`${relative(top, folder)}/`),
    own,
    common,
    objects,
    sha256: lastOf(config, 'extensions.objectformat') === 'sha256',
    fileMode: isTrue(lastOf(config, 'core.filemode') ?? 'true'),
  };
}

/** The checkout whose top the folder is or, with `above`, the nearest that it lies in. */
export function findCheckout(host: HostFiles, folder: string, above: boolean): Checkout | undefined {
  for (let top = folder; ; top = dirname(top)) {
    const found = checkoutAt(host, top, folder);
    if (found || !above || top === '/') return found;
  }
}

/** What git tracks in the folder, by its path from there. */
export function trackedIn(host: HostFiles, { own, prefix, sha256 }: Checkout): Tracked[] {
  const read = (name: string): ReturnType<typeof parseIndex> => {
    const bytes = host.bytes(join(own, name), MAX_INDEX_BYTES);
    return bytes ? parseIndex(bytes, sha256 ? 32 : 20, join(own, name)) : { entries: [] };
  };
  const { entries, shared } = read('index');
  const others = shared ? read(shared.name).entries.filter((_, place) => !shared.isDeleted(place)) : [];
  return [...others, ...entries]
    .filter(({ path }) => path.startsWith(prefix))
    .map((entry) => ({ ...entry, path: entry.path.slice(prefix.length) }));
}
