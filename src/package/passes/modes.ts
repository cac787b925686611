/** Who owns each file, and who may read and run it. */
import type { Bytes } from '../../../layers/tree/entry.ts';
import { isGivenOut } from '../owners.ts';
import { BUNDLED, COMMAND, foldersTo, somePaths, type Node, type Tree } from '../tree.ts';
import { warning, type Pass } from './pass.ts';

const [SETUID, SETGID, STICKY] = [0o4000, 0o2000, 0o1000];

/** What nothing runs, by its place or its name. */
const DATA =
  /^usr\/(include|share\/(doc|man|info|icons|pixmaps|locale|licenses|applications|metainfo))\/|\.(a|h|pc|la|cmake|png|svg|jpe?g|gif|json|xml|md|txt|html|css|conf|service|desktop|mo|node)$/;

const isPublic = ({ mode }: Node): boolean => (mode & 0o004) !== 0;

/** What others may not read keeps its mode, but for a folder of the system and an application's published dependencies. */
function usualMode(tree: Tree, node: Node, libraryMode: number): number {
  const { path, type, content, uid, gid } = node;
  let { mode } = node;
  if (mode & 0o006 && !(mode & (SETGID | STICKY)) && !path.startsWith('var/')) mode &= ~0o022;
  if (!/^usr(\/|$)/.test(path) || mode & (SETUID | SETGID)) return mode;
  const system = type === 'directory' && (mode & 0o005) !== 0o005 ? tree.system.at(path) : undefined;
  if (system?.type === 'directory') return system.mode;
  if (!isPublic(node) && !BUNDLED.test(path)) return mode;
  if (uid === 0 && gid === 0) mode |= type === 'directory' || mode & 0o111 ? 0o755 : 0o644;
  if (!content) return mode;
  if (COMMAND.test(path)) return mode | 0o111;
  if (/^usr\/lib.*\.(so(\.\d[^/]*)?|node)$/.test(path) && content.elf && !content.elf.program) return libraryMode;
  return mode & 0o111 && DATA.test(path) && !content.start.startsWith('#!') && !content.machine ? mode & ~0o111 : mode;
}

export const modes: Pass = {
  name: 'modes',
  does: 'Gives commands, libraries and data their usual modes, and lets no one else write outside `/var`. [Private files](#private-files) stay so.',
  scope: 'inferred',
  *run(tree, { renderer }) {
    const closed = new Set<Bytes>();
    for (const node of tree.nodes.filter(({ type, pinned }) => type !== 'symlink' && !pinned)) {
      const [{ path, uid }, mode] = [node, usualMode(tree, node, renderer.habits.libraryMode)];
      if (mode !== node.mode)
        yield { action: 'chmod', path, mode, reason: `${mode.toString(8)} is usual, and not ${node.mode.toString(8)}` };
      if (path.startsWith('usr/') && uid === 0 && !(mode & 0o6044) && !foldersTo(path).some((way) => closed.has(way)))
        closed.add(path);
    }
    if (closed.size > 0)
      yield warning(
        `only root can read what the build installed as ${somePaths([...closed], 5)}. If that is not meant, have the build set the mode`,
      );
  },
};

export const owners: Pass = {
  name: 'owners',
  does: "Gives root the system's folders, and the files of an id that [has no account](#owners)",
  scope: 'all',
  *run(tree) {
    const { after } = tree.system.accounts;
    const noted = { system: [] as Bytes[], lost: [] as Bytes[], disarmed: [] as Bytes[] };
    for (const node of tree.nodes.filter(({ uid, gid }) => uid !== 0 || gid !== 0)) {
      const { path } = node;
      const folder = node.type === 'directory' ? tree.system.at(tree.resolve(path)?.path ?? path) : undefined;
      const isSystems = folder?.uid === 0 && folder.gid === 0;
      const settled = (id: number, accounts: { id: number }[]): number =>
        isSystems || (isGivenOut(id) && !accounts.some((account) => account.id === id)) ? 0 : id;
      const [uid, gid] = [settled(node.uid, after.users), settled(node.gid, after.groups)];
      if (uid === node.uid && gid === node.gid) continue;
      (isSystems ? noted.system : noted.lost).push(path);
      yield {
        action: 'chown',
        path,
        uid,
        gid,
        reason: isSystems ? "it is the system's folder" : 'its id has no account',
      };
      const mode = node.mode & ~(uid === node.uid ? 0 : SETUID) & ~(gid === node.gid ? 0 : SETGID);
      if (mode !== node.mode && !isSystems) noted.disarmed.push(path);
      if (mode !== node.mode) yield { action: 'chmod', path, mode, reason: "its setuid or setgid bit would be root's" };
    }
    const remedy = 'To keep an owner, create its account in the build, with useradd or groupadd';
    if (noted.system.length > 0)
      yield warning(`these folders are the system's, and stay root's: ${somePaths(noted.system)}`);
    if (noted.lost.length > 0)
      yield warning(
        `an id that has no account, and is someone else's on each system, becomes root's: ${somePaths(noted.lost)}. ${remedy}`,
      );
    if (noted.disarmed.length > 0)
      yield warning(
        `the setuid or setgid bit is dropped, because it would now be root's: ${somePaths(noted.disarmed)}`,
      );
  },
};
