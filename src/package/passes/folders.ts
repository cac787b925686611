/** Moves files to the folders in which a distribution has them, with the texts that name them. */
import { posix } from 'node:path';
import { splitPath, type Bytes } from '../../../layers/tree/entry.ts';
import { targetFrom, type Change } from '../apply.ts';
import { Content, MAX_SEARCHED, foldersTo, shown, type File, type Node, type Tree } from '../tree.ts';
import { warning, type Context, type Finding, type Pass } from './pass.ts';

/** What these name does not matter when they run. */
const DOCUMENT = /(^|\/)(man|doc|info|__pycache__)\//;

/** Their folders are variables, which follow the files. */
const FOR_BUILDS = /\.(pc|la|cmake)$|\/bin\/[^/]+-config$/;

/** Folders that many packages fill, though the build's root may lack them. */
const SHARED =
  /^(usr\/[^/]+|usr\/(share|lib(64|\/[^/]+-linux-[^/]+)?)\/(locale|applications|icons|pixmaps|fonts|mime|metainfo|pkgconfig|cmake|aclocal|systemd|udev|(ba|z|fi)sh[\w-]*|(perl|python)[\d.]*)(\/.*)?)$/;

/** What no program finds by adding a name to its prefix. */
const FOUND_BY_OTHERS =
  /\/(s?bin|games|man|doc|info|include|pkgconfig|cmake|licenses|[\w-]*completions?|zsh|fish)\/|\/lib[^/]*\.(so[\d.]*|l?a)$/;

export function moves(tree: Tree, from: Bytes, to: Bytes, reason: string): Change[] {
  const nodes = tree.at(from)?.type === 'directory' && from !== to ? tree.within(from) : [];
  return nodes.map(({ path }) => ({ action: 'move', path, to: to + path.slice(from.length), reason }));
}

/** A folder whose files belong elsewhere. */
class Area {
  /** A path that starts in it, as a text has one. */
  private readonly paths: RegExp;
  /** The nodes that are the package's alone. */
  private readonly own: Set<Bytes>;
  /** How a program in the prefix's bin reaches those that leave the prefix, as in ../etc/NAME. */
  private readonly ways: Bytes[];

  constructor(
    private readonly tree: Tree,
    readonly from: Bytes,
    readonly placeOf: (path: Bytes) => Bytes,
  ) {
    this.paths = new RegExp(String.raw`/${from.replaceAll('.', '\\.')}(?:/[\w+@-]+(?:\.[\w+@-]+)*)*(?![\w-])`, 'g');
    const isShared = ({ path, type }: Node): boolean =>
      type === 'directory' && [path, placeOf(path)].some((one) => SHARED.test(one) || tree.system.at(one));
    this.own = new Set(tree.within(from).flatMap((node) => (isShared(node) ? [] : node.path)));
    const outermost = [...this.own].filter((path) => !this.own.has(splitPath(path)[0]));
    const inPrefix = (path: Bytes): Bytes => path.replace(/^usr\/(local\/)?/, '../');
    this.ways = outermost
      .filter((path) => path.startsWith('usr/') && inPrefix(path) !== inPrefix(placeOf(path)) && !DOCUMENT.test(path))
      .map(inPrefix);
  }

  private isOwn(path: Bytes): boolean {
    return [...foldersTo(path), path].some((way) => this.own.has(way));
  }

  /** A folder that others fill too, and in which the package has data that a program might look for. */
  private isPrefix(path: Bytes): boolean {
    const isData = ({ path, type }: Node): boolean => type !== 'directory' && !FOUND_BY_OTHERS.test(path);
    return !this.isOwn(path) && this.tree.within(path).some(isData);
  }

  /** Whether a file names the area in a way that cannot be made to follow. */
  isHeldBy({ path, content }: File, rewrites: boolean): boolean {
    if (DOCUMENT.test(path)) return false;
    const bytes = content.read(MAX_SEARCHED);
    if (this.ways.some((way) => bytes.includes(way, 0, 'latin1'))) return true;
    if (!bytes.includes(`/${this.from}`)) return false;
    if (!rewrites) return true;
    const text = content.text;
    const all = text ?? bytes.toString('latin1');
    return [...all.matchAll(this.paths)].some(({ 0: found, index }) => {
      const [named, before, after] = [
        found.slice(1),
        all.slice(Math.max(0, index - 200), index),
        all.slice(index + found.length, index + found.length + 3),
      ];
      // Go's strings follow each other without a mark between.
      if (text === undefined)
        return (
          [...this.own].some((one) => named.startsWith(one)) ||
          (/^\/?(\0|%s)/.test(after) && !before.endsWith(':') && this.isPrefix(named))
        );
      const isValue = /(^|\n)[^#\n]*(=|:-)\s*["']?$/.test(before) && !/^\/?:/.test(after);
      return isValue && !FOR_BUILDS.test(path) && this.isPrefix(named);
    });
  }

  rewritten(text: Bytes, { path }: File): Bytes {
    return text.replace(this.paths, (found, index: number) => {
      const named = found.slice(1);
      const isPath = !/[\w.]$/.test(text.slice(Math.max(0, index - 2), index).replace(/-[IL]$/, ''));
      return isPath && (this.isOwn(named) || (FOR_BUILDS.test(path) && this.tree.at(named)))
        ? `/${this.placeOf(named)}`
        : found;
    });
  }
}

/** With a packaging file, no text is changed, and what the project's own files spell out stays. */
function* relocate(tree: Tree, { project }: Context, all: [Bytes, (path: Bytes) => Bytes][]): Generator<Finding> {
  const rewrites = project.origin !== 'file';
  const areas: Area[] = [];
  for (const [from, placeOf] of all) {
    if (tree.at(from)?.type !== 'directory' || project.named.includes(`/${from}`)) continue;
    const area = new Area(tree, from, placeOf);
    const holder = tree.files.find((file) => area.isHeldBy(file, rewrites));
    const belongs = `the package has files in /${from}, which belong in /${placeOf(from)}`;
    if (holder) yield warning(`${belongs}. They stay, because ${shown(holder.path)} refers to them`);
    else areas.push(area);
  }
  for (const { from, placeOf } of areas) {
    for (const { path } of tree.within(from))
      yield { action: 'move', path, to: placeOf(path), reason: `no package has files in /${from}` };
  }
  for (const file of rewrites && areas.length > 0 ? tree.files : []) {
    const text = file.content.text;
    const changed = text && areas.reduce((so, area) => area.rewritten(so, file), text);
    if (changed !== text)
      yield {
        action: 'rewrite',
        path: file.path,
        content: Content.of(changed!),
        reason: 'it names a file that has moved',
      };
  }
}

const outOfLocal = (path: Bytes): Bytes =>
  path
    .replace(/^usr\/local\/(?=(etc|var)(\/|$))/, '')
    .replace(/^usr\/local(?=\/(man|doc|info)(\/|$))/, 'usr/share')
    .replace(/^usr\/local/, 'usr');

export const usrLocal: Pass = {
  name: 'usr-local',
  does: 'Moves what is in `/usr/local` to `/usr`, `/etc` and `/var`, and corrects the paths of those files in texts. With a packaging file, it only warns.',
  scope: 'all',
  run(tree, context) {
    if (context.project.origin !== 'file') return relocate(tree, context, [['usr/local', outOfLocal]]);
    const text =
      "the package has files in /usr/local, which distributions leave to the administrator. The project's own files choose that folder";
    return tree.within('usr/local').some(({ type }) => type !== 'directory') ? [warning(text)] : [];
  },
};

/** Many projects install into PREFIX/etc, PREFIX/var or PREFIX/man, which is right for any prefix but /usr. */
const MISPLACED = { 'usr/etc': 'etc', 'usr/var': 'var', 'usr/man': 'usr/share/man' };

/** In /etc, these are the administrator's. */
const MORE_MISPLACED = {
  'usr/doc': 'usr/share/doc',
  'usr/info': 'usr/share/info',
  'etc/systemd/system': 'usr/lib/systemd/system',
  'etc/udev/rules.d': 'usr/lib/udev/rules.d',
};

/** What a makefile installs there when its prefix is empty. */
const WITHOUT_PREFIX = /^(?:(man|doc|info)|lib64|libexec|include|share)$/;

export const folders: Pass = {
  name: 'folders',
  does: "Moves `/usr/etc`, `/usr/var` and `/usr/man` to the system's folders. Without a packaging file, also their kin, and the units and udev rules in `/etc`.",
  scope: 'all',
  *run(tree, context) {
    const guesses = context.project.origin !== 'file';
    const pairs = Object.entries({ ...MISPLACED, ...(guesses && MORE_MISPLACED) });
    yield* relocate(
      tree,
      context,
      pairs.map(([from, to]) => [from, (path) => to + path.slice(from.length)]),
    );
    for (const { path, type } of guesses ? tree.nodes : []) {
      const [prefixless, section] = [WITHOUT_PREFIX.exec(path), /^usr\/share\/man\/[^/]+\.([1-9])$/.exec(path)?.[1]];
      const into = (folder: Bytes): Change => ({
        action: 'move',
        path,
        to: `${folder}/${splitPath(path)[1]}`,
        reason: 'it lacks a folder',
      });
      if (section && type === 'file') yield into(`usr/share/man/man${section}`);
      else if (/^usr\/share\/doc\/[^/]+$/.test(path) && type === 'file') yield into(`usr/share/doc/${context.name}`);
      else if (path.includes('/') || tree.system.at(path) || /^(opt|srv|boot|run|tmp)$/.test(path)) continue;
      else if (prefixless)
        yield* moves(tree, path, `usr/${prefixless[1] ? 'share/' : ''}${path}`, 'it lacks its prefix');
      else yield warning(`the package has ${shown(path)}, which is no folder of the system`);
    }
  },
};

export const mergedUsr: Pass = {
  name: 'merged-usr',
  does: 'Moves files out of `/bin`, `/lib` and their kin where those are links. On Arch it always runs.',
  scope: 'inferred',
  run: (tree) =>
    ['bin', 'sbin', 'lib', 'lib64', 'usr/sbin', 'usr/lib64'].flatMap((folder) =>
      tree.system.at(folder)?.type === 'symlink'
        ? moves(tree, folder, tree.resolve(folder)?.path ?? folder, `/${folder} is a link on the system`)
        : [],
    ),
};

export const destdir: Pass = {
  name: 'destdir',
  does: "Takes the build's `DESTDIR` out of links",
  scope: 'all',
  *run(tree) {
    for (const { path, target } of tree.nodes) {
      const meant = target?.replace(/^\/install_root\/+/, '/');
      if (meant !== target) yield { action: 'relink', path, target: meant!, reason: "it led into the build's DESTDIR" };
    }
  },
};

export const links: Pass = {
  name: 'links',
  does: 'Makes the links within `/usr` relative',
  scope: 'inferred',
  *run(tree) {
    for (const { path, target } of tree.within('usr')) {
      const named = target?.startsWith('/usr/') && !target.includes('/..') && posix.resolve(target).slice(1);
      if (named && tree.resolve(named))
        yield {
          action: 'relink',
          path,
          target: targetFrom(tree.landing(path), named),
          reason: 'links within /usr are relative',
        };
    }
  },
};
