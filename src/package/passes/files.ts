/** Adds what the project lists in mplayer.toml, in debhelper's files or in its Python settings, and leaves out what it excludes. */
import { posix } from 'node:path';
import { decodeContent } from '../../../layers/sandbox/job.ts';
import { childOf, splitPath, toBytes, toText, type Bytes } from '../../../layers/tree/entry.ts';
import { MplayerError } from '../../../store/error.ts';
import { someOf } from '../../text/words.ts';
import { targetFrom } from '../apply.ts';
import type { Listed } from '../model.ts';
import { matchesIn, placesOf } from '../patterns.ts';
import { shippedIn } from '../shipped.ts';
import { COMMAND, folderAt, isWithin, linkAt, shown, textAt, type Node, Tree } from '../tree.ts';
import { removals, warning, type Context, type Finding, type Pass } from './pass.ts';

const DOCUMENT = /^usr\/share\/(doc|info|licenses|man)\//;

type Matching = Listed & { pattern: string };

/** A node for the package, with what it is a copy of. */
interface Wanted {
  node: Node;
  item: Listed;
  from?: Node;
}

const inPackage = (path: Bytes): Bytes => posix.join('/', path, '.').replace(/^\/|\/$/g, '');

/** Where a manual page belongs, by its name and else by its title. */
function pageFor({ path, content }: Node): Bytes | undefined {
  const [, name = '', ending = '', packed = ''] = /([^/]*?)(?:\.([^./]+?))?(\.gz)?$/.exec(path)!;
  const titled = /^\.(?:TH|Dt) +(?:"[^"]*"|\S+) +"?([1-9]\w*)/m.exec(content?.text ?? '')?.[1];
  const section = /^[1-9]/.test(ending) ? ending : titled;
  const [, page, language = ''] = /^(.+?)(?:\.(?!(?:sh|pl|py|rb|js|so)$)([a-z]{2}(?:_[A-Z]{2})?))?$/.exec(name) ?? [];
  return section && posix.join('usr/share/man', language, `man${section[0]}`, `${page}.${section}${packed}`);
}

class Listing {
  readonly wanted: Wanted[] = [];
  readonly warnings: string[] = [];
  private readonly shipped = new Set<Node>();
  /** The programs whose paths are free for something else. */
  readonly moved = new Set<Node | undefined>();

  constructor(
    private readonly tree: Tree,
    private readonly context: Context,
  ) {}

  private pathOf(text: string): Bytes {
    const path = inPackage(toBytes(text).replaceAll('${name}', this.context.name));
    // Where /lib is a link, debhelper's places are below /usr.
    return path.startsWith('lib/') && !this.tree.at('lib') ? this.tree.landing(path) : path;
  }

  /** Gives a node the item's attributes. `inner` says that their mode is for a file. */
  given(node: Node, { attributes }: Listed, inner = false): Node {
    if (!attributes || node.type === 'symlink') return node;
    const [{ mode, owner, group }, { users, groups }] = [attributes, this.tree.system.accounts.after];
    const entered = mode !== undefined && inner ? (mode & 0o777) | ((mode & 0o444) >> 2) : mode;
    return {
      ...node,
      mode: entered ?? node.mode,
      uid: users.find(({ name }) => name === owner)?.id ?? node.uid,
      gid: groups.find(({ name }) => name === group)?.id ?? node.gid,
      pinned: mode !== undefined || (node.type === 'directory' && !inner),
    };
  }

  /** Takes an installed program to its place. One that has gone to another already is copied. */
  *ship(item: Listed, program: Node): Generator<Finding> {
    const [{ path }, to, reason] = [program, this.pathOf(item.to!), `${item.by} lists it`];
    if (this.shipped.has(program))
      return void this.wanted.push({ item, node: { ...program, path: to, inode: undefined } });
    this.shipped.add(program);
    yield* this.attributed(program, item, false);
    if (this.tree.landing(to) === this.tree.landing(path)) return;
    this.moved.add(program);
    yield { action: 'move', path, to, reason };
  }

  /** Gives the item's attributes to a node that the build has installed. */
  *attributed(there: Node, item: Listed, inner: boolean): Generator<Finding> {
    const [{ path, mode, uid, gid, pinned }, reason] = [this.given(there, item, inner), `${item.by} lists it`];
    if (pinned) yield { action: 'chmod', path, mode, pinned, reason };
    if (uid !== there.uid || gid !== there.gid) yield { action: 'chown', path, uid, gid, reason };
  }

  add(item: Listed): void {
    if ('pattern' in item) return this.addMatches(item);
    const path = this.pathOf(item.to);
    if (item.kind === 'folder') this.wanted.push({ item, node: folderAt(path) });
    else if (item.kind === 'text')
      this.wanted.push({ item, node: textAt(path, decodeContent(item.content).toString('latin1'), item.mode) });
    else {
      // The page that a link names compressed is not so yet.
      const target = this.pathOf(item.target);
      const ending = /^usr\/share\/(man|info)\//.test(target) && !this.tree.at(target) ? /\.gz$/ : /$/;
      const link = path.replace(ending, '');
      this.wanted.push({ item, node: linkAt(link, targetFrom(link, target.replace(ending, ''))) });
    }
  }

  private addMatches(item: Matching): void {
    const { picked } = this.context;
    const [inProject, inBuild] = placesOf(item.pattern).map(([top, pattern]) => [picked, top, pattern] as const);
    const installed = [this.tree, '', item.pattern.replace(/^debian\/tmp\//, '')] as const;
    for (const [source, top, pattern] of item.yields ? [inProject!, installed, inBuild!] : [inProject!, inBuild!]) {
      // A program's bare name is often that of its code's folder too.
      const isBare = item.kind === 'program' && !pattern.includes('/');
      const found = matchesIn(source, top, pattern).filter(({ type }) => !isBare || type === 'file');
      for (const match of found) {
        const path = this.placeFor(item, match, top, found.length > 1);
        if (path === undefined)
          this.warnings.push(`${item.by} names ${item.pattern}, which has no section, so it is not in the package`);
        else if (source !== this.tree || !isWithin(match.path, item.kind === 'manuals' ? 'usr/share/man' : path))
          this.copy(item, source, match, path);
      }
      if (found.length > 0) return;
    }
    if (item.kind === 'program') {
      const made = someOf(this.tree.matching(COMMAND).map(({ path }) => toText(splitPath(path)[1]))) || 'none';
      const text = `${item.by} names the program ${item.pattern} for ${item.to}, but the build made ${made}`;
      const hint = `Say which it is under [programs] in mplayer.toml: NAME = "${item.to}"`;
      if (!item.yields) throw new MplayerError('not-listed', text, { hint });
      return void this.warnings.push(`${text}. ${hint}`);
    }
    if (!item.yields)
      throw new MplayerError(
        'not-listed',
        `${item.by} names ${item.pattern}, which is neither in the project nor made by its build`,
        { hint: "Name it by its path from the project's folder, or from CMake's or meson's build folder." },
      );
    this.warnings.push(`${item.by} names ${item.pattern}, which the build did not leave, so it is not in the package`);
  }

  private placeFor({ kind, pattern, to }: Matching, match: Node, top: Bytes, several: boolean): Bytes | undefined {
    if (kind === 'manuals') return pageFor(match);
    if (to === undefined) return inPackage(match.path.slice(top.length));
    const goesInto = several || (to.endsWith('/') && !/\/$|^\.$/.test(pattern));
    return goesInto ? childOf(this.pathOf(to), splitPath(match.path)[1]) : this.pathOf(to);
  }

  private copy(item: Listed, source: Tree, match: Node, path: Bytes): void {
    for (const from of match.type === 'directory' ? source.within(match.path) : [match]) {
      const to = inPackage(path + from.path.slice(match.path.length));
      const mode = item.kind === 'manuals' && from.content ? 0o644 : from.mode;
      const node = { ...from, path: to, mode, origin: from.origin ?? from, inode: undefined };
      if (to !== '') this.wanted.push({ item, node, from: source === this.tree ? undefined : from });
    }
  }

  /** A link of the project leads to the copy of its target. Where the package has none, the target takes the link's place. */
  settleLinks(): void {
    const { picked } = this.context;
    const copies = new Map(this.wanted.flatMap(({ from, node }) => (from ? [[from.path, node.path]] : [])));
    // The list grows meanwhile.
    for (let place = 0; place < this.wanted.length; place++) {
      const { node, item, from } = this.wanted[place]!;
      if (from?.type !== 'symlink' || from.target!.startsWith('/')) continue;
      const [named, there] = [from, node].map(({ path }) => inPackage(`${splitPath(path)[0]}/${from.target}`));
      const target = picked.resolve(from.path)?.node;
      if (copies.get(named!) === there || (!target && this.tree.resolve(there!))) continue;
      const copy = target && copies.get(target.path);
      if (copy) this.wanted[place]!.node = { ...node, target: targetFrom(node.path, copy) };
      else if (target && !isWithin(from.path, target.path)) {
        this.wanted.splice(place--, 1);
        for (const inner of picked.within(target.path))
          copies.set(inner.path, node.path + inner.path.slice(target.path.length));
        this.copy(item, picked, target, node.path);
      } else
        this.warnings.push(`${shown(node.path)} is a link to ${toText(from.target!)}, which is not in the package`);
    }
  }
}

function* run(tree: Tree, context: Context): Generator<Finding> {
  const listing = new Listing(tree, context);
  const { found, others } = shippedIn(tree, context.project.listed);
  for (const item of context.project.listed)
    if (found.has(item)) yield* listing.ship(item, found.get(item)!);
    else listing.add(item);
  const unlisted = others.filter(({ path }) => !listing.wanted.some(({ node }) => node.path === path));
  yield* removals(unlisted, `${[...found.keys()][0]?.by} lists the programs, and not this one`);
  listing.settleLinks();
  yield* listing.warnings.map(warning);
  const all = [
    ...tree.nodes,
    ...listing.wanted.flatMap(({ item, node }) => (item.yields && item.kind === 'text' ? [] : node)),
  ];
  if (all.every(({ type, path }) => type === 'directory' || (path.startsWith('usr/share/doc/') && !tree.at(path))))
    throw new MplayerError('nothing-installed', 'The build installed nothing, and only documents are listed', {
      hint: 'Say what to install under [files] in mplayer.toml, or give the commands as its build.script.',
    });
  for (const { item, node: plain } of listing.wanted) {
    // A document may be compressed on one side only.
    const twin = plain.path.endsWith('.gz') ? plain.path.slice(0, -'.gz'.length) : `${plain.path}.gz`;
    const installed = tree.occupant(plain.path) ?? (DOCUMENT.test(plain.path) ? tree.at(twin) : undefined);
    const there = listing.moved.has(installed) ? undefined : installed;
    const isInner = plain.type === 'directory' && item.kind !== 'folder';
    const [node, reason] = [listing.given(plain, item, isInner), `${item.by} lists it`];
    const isAnother = there?.target !== node.target || (node.content && !there?.content?.equals(node.content));
    if (!there || (isAnother && !item.yields)) yield { action: 'add', node, reason };
    else if (isAnother && node.type !== 'directory')
      yield warning(`${item.by} names ${shown(node.path)}, but the build installed that path, and its file stays`);
    else if (item.attributes && there.type !== node.type) yield { action: 'add', node, reason };
    else if (item.attributes) yield* listing.attributed(there, item, isInner);
  }
}

export const files: Pass = {
  name: 'files',
  does: 'Adds what `mplayer.toml` and the files beside `debian/control` list, with the services and accounts',
  scope: 'all',
  run,
};

export const exclude: Pass = {
  name: 'exclude',
  does: 'Removes what `exclude` in `mplayer.toml` matches, and the links to it',
  scope: 'all',
  *run(tree, { project }) {
    for (const pattern of project.excluded) {
      const matched = new Set(matchesIn(tree, '', pattern).flatMap(({ path }) => tree.within(path)));
      if (matched.size === 0) yield warning(`exclude has ${pattern}, which matches nothing in the package`);
      const after = new Tree(
        tree.system,
        tree.nodes.filter((node) => !matched.has(node)),
      );
      const dangling = after.nodes.filter(({ path, target }) => target && tree.resolve(path) && !after.resolve(path));
      yield* removals([...matched], `exclude has ${pattern}`);
      yield* removals(dangling, `it leads to ${pattern}, which is excluded`);
    }
  },
};
