/** Reads where a checkout stands in its history. */
import fs from 'node:fs';
import { join } from 'node:path';
import { pathIn, toText, type Bytes } from '../../../layers/tree/entry.ts';
import { namesIn } from '../../../layers/tree/scan.ts';
import { lstat } from '../../../store/files.ts';
import { badInput } from '../../text/read.ts';
import { HostFiles } from '../host-files.ts';
import type { Checkout } from './checkout.ts';

const MAX_REFS_BYTES = 256 << 20;
const MAX_LOOSE_BYTES = 4096;

const ID = /^(?:[0-9a-f]{40}|[0-9a-f]{64})$/;
/** As git-check-ref-format(1) has it, as far as it matters for a file's name and a line of text. */
const NAME = /^refs(?!.*\.\.|.*\.lock$)(\/(?!\.)[^\0- ~^:?*[\\/\x7f]+)+$/;

export interface Position {
  commit: string;
  /** The whole name, unless HEAD is detached. */
  branch?: Bytes;
  /** Sorted by name. */
  tags: [name: Bytes, id: string][];
  /** The commits at which a shallow clone's history ends. */
  shallow: string[];
}

export function parsePackedRefs(text: Bytes): Map<Bytes, string> {
  const rows = text.split('\n').map((line) => line.split(' ', 2).reverse() as [Bytes, string]);
  return new Map(rows.filter(([name, id]) => ID.test(id) && NAME.test(name)));
}

function looseRef(folder: string, name: Bytes): string | undefined {
  const stats = lstat(pathIn(folder, name));
  if (!stats?.isFile() || stats.size > MAX_LOOSE_BYTES) return undefined;
  return fs.readFileSync(pathIn(folder, name), 'latin1').replace(/\r?\n$/, '');
}

function namesUnder(root: string, name: Bytes): Bytes[] {
  if (!lstat(pathIn(root, name))?.isDirectory()) return [name];
  return namesIn(root, name).flatMap((inner) => namesUnder(root, `${name}/${inner}`));
}

/** Nothing before the first commit. */
export function positionOf({ own, common }: Checkout): Position | undefined {
  if (lstat(join(common, 'reftable'))) {
    const hint = 'Run `git refs migrate --ref-format=files`.';
    throw badInput(join(common, 'reftable'), undefined, 'mplayer cannot read refs in this form', hint);
  }
  const host = new HostFiles();
  const packed = parsePackedRefs(host.bytes(join(common, 'packed-refs'), MAX_REFS_BYTES)?.toString('latin1') ?? '');
  const idOf = (name: Bytes): string => (NAME.test(name) && (looseRef(common, name) ?? packed.get(name))) || '';
  const head = looseRef(own, 'HEAD') ?? '';
  const branch = /^ref: (.*)$/s.exec(head)?.[1];
  const commit = branch ? idOf(branch) : head;
  if (branch && !commit) return undefined;
  if (!ID.test(commit))
    throw badInput(join(own, toText(branch ?? 'HEAD')), undefined, 'it names no commit', 'Check out a branch.');
  const names = new Set([...packed.keys(), ...namesUnder(common, 'refs/tags')]);
  const tags = [...names].filter((name) => name.startsWith('refs/tags/')).sort();
  return {
    commit,
    branch,
    tags: tags.map((name): [Bytes, string] => [name, idOf(name)]).filter(([, id]) => ID.test(id)),
    shallow: host
      .text(join(common, 'shallow'))
      .split('\n')
      .filter((id) => ID.test(id)),
  };
}
