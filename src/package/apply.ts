/** The one way in which a tree changes. It settles collisions, mends links, and records what was done. */
import { posix } from 'node:path';
import { splitPath, type Bytes } from '../../layers/tree/entry.ts';
import { MplayerError } from '../../store/error.ts';
import type { Changed } from '../events.ts';
import { Tree, folderAt, foldersTo, shown, type Content, type Node } from './tree.ts';

/** A `path` is where the node is before the change. */
export type Change = { reason: string } & (
  | { action: 'add'; node: Node }
  | { action: 'remove'; path: Bytes }
  | { action: 'move'; path: Bytes; to: Bytes }
  | { action: 'relink'; path: Bytes; target: Bytes }
  | { action: 'rewrite'; path: Bytes; content: Content }
  | { action: 'chmod'; path: Bytes; mode: number; pinned?: true }
  | { action: 'chown'; path: Bytes; uid: number; gid: number }
);

/** Debian's policy wants a link to be relative within a top-level folder, and absolute between two. */
export function targetFrom(link: Bytes, path: Bytes): Bytes {
  if (link.split('/')[0] !== path.split('/')[0]) return `/${path}`;
  return posix.relative(`/${splitPath(link)[0]}`, `/${path}`) || '.';
}

function collision(pass: string, path: Bytes, names: string[]): MplayerError {
  const remedy =
    pass === 'files' ? 'list them for different places' : `write skip-passes = ["${pass}"] in mplayer.toml`;
  return new MplayerError('collision', `${names.join(' and ')} would both be ${shown(path)} in the package`, {
    hint: `Have the project install only one of them, or ${remedy}.`,
  });
}

function nameOf({ path, origin }: Node): string {
  if (!origin) return `what is generated for ${shown(path)}`;
  const [, top, rest] = /^(\w+)\/?(.*)/s.exec(origin.path)!;
  return top === 'install_root' ? `the installed ${shown(rest!)}` : `the ${top}'s ${shown(rest!).slice(1)}`;
}

/**
 * The nodes that some change would remove, less the folders that hold one which stays, and less those that a link which
 * stays leads to. `isHeld` says that there are some of those.
 */
function removable(tree: Tree, changes: Change[]): { gone: Set<Bytes>; isHeld: boolean } {
  const gone = new Set(changes.flatMap((change) => (change.action === 'remove' ? change.path : [])));
  const leaving = new Set(changes.flatMap((change) => (change.action === 'move' ? change.path : [])));
  const keep = (path: Bytes): void => [...foldersTo(path), path].forEach((way) => gone.delete(way));
  const staying = gone.size > 0 ? tree.nodes.filter(({ path }) => !gone.has(path)) : [];
  for (const { path } of staying) if (!leaving.has(path)) keep(path);
  const count = gone.size;
  for (const { path, target } of staying) {
    const place = target ? tree.resolve(path) : undefined;
    if (place?.own) keep(place.node.path);
  }
  return { gone, isHeld: gone.size < count };
}

class Applier {
  readonly changed: Changed[] = [];
  private readonly nodes: Map<Bytes, Node>;
  /** Where each node that has moved now is. */
  private readonly moved = new Map<Bytes, Bytes>();
  /** The links to mend, by their old paths. */
  private readonly links: Map<Bytes, Node>;

  constructor(
    private readonly before: Tree,
    private readonly pass: string,
  ) {
    this.nodes = new Map(before.nodes.map((node) => [node.path, node]));
    this.links = new Map(before.nodes.flatMap((node) => (node.type === 'symlink' ? [[node.path, node]] : [])));
  }

  private record(action: Change['action'], path: Bytes, reason: string, to?: string): void {
    this.changed.push({ pass: this.pass, action, path: shown(path), to, reason });
  }

  /** Changes a node where it is. */
  alter(change: Exclude<Change, { action: 'add' | 'move' }>): void {
    const { action, path, reason, ...values } = change;
    if (action === 'remove') this.nodes.delete(path);
    else this.nodes.set(path, { ...this.nodes.get(path)!, ...values });
    if (action === 'remove' || action === 'relink') this.links.delete(path);
    this.record(action, path, reason, 'target' in values ? shown(values.target).slice(1) : undefined);
  }

  /** Takes a node out of the tree, to be placed again. */
  lift(path: Bytes): Node {
    const node = this.nodes.get(path)!;
    this.nodes.delete(path);
    return node;
  }

  /** Makes the folders for a path, and returns it without links among them. A new node's may have the system's. */
  private wayTo(path: Bytes, node: Node, isNew: boolean): Bytes {
    for (const folder of [...foldersTo(path), ...(node.type === 'directory' ? [path] : [])]) {
      const there = this.nodes.get(folder);
      const link = there ?? (isNew ? undefined : this.before.system.at(folder));
      const place = link?.type === 'symlink' ? this.before.resolve(folder) : undefined;
      if (place?.node.type === 'directory') return this.wayTo(place.path + path.slice(folder.length), node, isNew);
      if (folder === path) break;
      if (there && there.type !== 'directory') throw collision(this.pass, folder, [nameOf(there), nameOf(node)]);
      if (!there) this.nodes.set(folder, folderAt(folder));
    }
    return path;
  }

  private leadsTo(link: Node, other: Node): boolean {
    const destination = (node: Node): Bytes | undefined => this.before.resolve(node.path)?.path;
    if (!link.target) return false;
    // Where /bin is a link, /usr/bin/a -> /bin/a leads to itself.
    const named = posix.resolve('/', splitPath(link.path)[0], link.target).slice(1);
    return named === other.path || (destination(link) !== undefined && destination(link) === destination(other));
  }

  /** `node` has its old path, if it had one. Two that come to one place must be the same, or one a link to the other. */
  place(node: Node, wanted: Bytes, action: 'add' | 'move', reason: string): void {
    const path = this.wayTo(wanted, node, action === 'add');
    const there =
      this.nodes.get(path) ?? (action === 'add' ? this.nodes.get(this.before.occupant(path)?.path ?? '') : undefined);
    const isFolder = node.type === 'directory';
    const isSame =
      there?.type === node.type &&
      there.target === node.target &&
      (!node.content || (there.mode === node.mode && node.content.equals(there.content!)));
    if (action === 'move') this.moved.set(node.path, path);
    if (there && (isSame || (action === 'move' && this.leadsTo(node, there)))) {
      this.links.delete(node.path);
      // A folder that has an owner or a mode of its own keeps them.
      if (isFolder && (node.uid || node.gid || node.mode !== 0o755)) this.nodes.set(path, { ...node, path });
      if (action === 'move' && !isFolder) this.record('remove', node.path, `it is the same as ${shown(path)}`);
      return;
    }
    if (there && !(action === 'move' && this.leadsTo(there, node)))
      throw collision(this.pass, path, [nameOf(there), nameOf(node)]);
    if (there) this.alter({ action: 'remove', path, reason: `it led to ${shown(node.path)}, which takes its place` });
    this.nodes.set(path, { ...node, path });
    if (action === 'add') this.record(action, path, reason);
    else if (!isFolder) this.record(action, node.path, reason, shown(path));
  }

  /** Each link leads to what it led to before. */
  finish(): Tree {
    const { before, moved } = this;
    const after = new Tree(before.system, this.nodes.values());
    const count = this.changed.length;
    for (const [old, { target }] of this.links) {
      const [path, place] = [moved.get(old) ?? old, before.resolve(old)];
      const [from, to] = [before.landing(old), after.landing(path)];
      let wanted: Bytes;
      if (place) {
        wanted = place.own
          ? after.landing(moved.get(place.node.path) ?? place.node.path)
          : (moved.get(place.path) ?? place.path);
        if (after.resolve(path)?.path === wanted) continue;
      } else if (target!.startsWith('/') || splitPath(from)[0] === splitPath(to)[0]) continue;
      else wanted = posix.join('/', splitPath(from)[0], target!).slice(1);
      const mended = targetFrom(to, wanted);
      this.alter({ action: 'relink', path, target: mended, reason: 'it, or what it leads to, has moved' });
    }
    return this.changed.length === count ? after : new Tree(before.system, this.nodes.values());
  }
}

/** Makes one pass's changes, all at once. What a link leads to is not removed, and what is removed does not move. */
export function apply(
  tree: Tree,
  pass: string,
  changes: Change[],
): { tree: Tree; changed: Changed[]; isHeld?: boolean } {
  if (changes.length === 0) return { tree, changed: [] };
  const [applier, { gone, isHeld }] = [new Applier(tree, pass), removable(tree, changes)];
  const removed = new Set<Bytes>();
  for (const change of changes) {
    if (change.action === 'add' || change.action === 'move' || removed.has(change.path)) continue;
    if (change.action === 'remove' && gone.has(change.path)) removed.add(change.path);
    if (change.action !== 'remove' || gone.has(change.path)) applier.alter(change);
  }
  const moves = changes.flatMap((change) =>
    change.action === 'move' && !gone.has(change.path) ? { ...change, node: applier.lift(change.path) } : [],
  );
  for (const { node, to, reason } of moves) applier.place(node, to, 'move', reason);
  for (const change of changes)
    if (change.action === 'add') applier.place(change.node, change.node.path, 'add', change.reason);
  return { tree: applier.finish(), changed: applier.changed, isHeld };
}
