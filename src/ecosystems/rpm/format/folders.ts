/** Tells which folders an RPM owns. rpm refuses two packages that give one folder different modes or owners. */
import { splitPath, type Bytes } from '../../../../layers/tree/entry.ts';
import { COMMAND, foldersTo, type Node, type Tree } from '../../../package/tree.ts';

/** filesystem and systemd own these, though the build's root may lack them. */
const SHARED =
  /^usr\/(share\/(licenses|doc|info|man(\/[^/]+){0,2}|locale(\/[^/]+(\/LC_[A-Z]+)?)?)|lib\/(systemd(\/system|\/user)?|sysusers\.d|tmpfiles\.d))$/;

/** Here, other packages' folders are often closed or are links: /etc/sudoers.d, /etc/audit, /var/spool/cron, /etc/init.d. */
const MAY_BE_CLOSED = /^(etc|var)\/|^usr\/share\/polkit-1\//;

const plain = (name: Bytes): Bytes => name.toLowerCase().replace(/[-_]/g, '');

/** `names` are those of the project and its packages. */
export function ownsFolder(tree: Tree, names: Bytes[]): (folder: Node) => boolean {
  const filled = new Set(tree.nodes.flatMap(({ path }) => foldersTo(path)));
  const commands = tree.nodes.filter(({ path }) => COMMAND.test(path)).map(({ path }) => splitPath(path)[1]);
  const known = new Set([...names, ...commands].map(plain));
  function isNamedForIt(path: Bytes): boolean {
    const [stem, ending] = plain(splitPath(path)[1]).split(/(\.d)$/);
    return known.has(stem!) || (!ending && names.some((name) => stem!.includes(plain(name))));
  }
  /** The project has made it for its own sake, and not only on the way to a file. */
  function isMeant(path: Bytes): boolean {
    const { mode, uid, gid, pinned } = tree.at(path)!;
    const isListed = pinned && !path.endsWith('.d');
    return isListed || mode !== 0o755 || uid + gid > 0 || !filled.has(path) || isNamedForIt(path);
  }
  return ({ path }) => {
    if (SHARED.test(path)) return false;
    const system = tree.system.at(tree.landing(path));
    if (system) return !filled.has(path) && system.type !== 'symlink' && !tree.system.inBase(path);
    const added = [...foldersTo(path), path].filter((one) => !tree.system.at(tree.landing(one)));
    return !MAY_BE_CLOSED.test(path) || added.some(isMeant);
  };
}
