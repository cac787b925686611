/** What the files of a further package need of the project's other packages, and the other way round. */
import { posix } from 'node:path';
import type { Bytes } from '../../../layers/tree/entry.ts';
import { treesOf } from '../../package/further.ts';
import { planLibraries } from '../../package/loader.ts';
import type { Habits, Package } from '../../package/model.ts';
import { MAX_SEARCHED, Tree, foldersTo } from '../../package/tree.ts';
import { wantsOfTree } from '../dependencies/run-time-wants.ts';
import { nameIn } from '../dependencies/runtime.ts';

const needsOf = (tree: Tree): string[] => wantsOfTree(tree).main.map(({ need }) => need);

/** Whether the other tree has what one of a tree's `needs` asks for. */
function meetsAny(needs: string[], tree: Tree, other: Tree): boolean {
  if (needs.length === 0) return false;
  const together = new Map([...other.nodes, ...tree.nodes].map((node) => [node.path, node]));
  const left = needsOf(new Tree(tree.system, together.values()));
  return needs.some((need) => !left.includes(need));
}

/** A command, or a folder such as /usr/share/NAME, that one of its programs names and that it has nothing of. */
function names(tree: Tree, other: Tree): boolean {
  const isNew = (path: Bytes): boolean => !tree.at(path) && !tree.system.at(path);
  const paths = other.nodes
    .map(({ path }) => path)
    .filter((path) => isNew(path) && !foldersTo(path).some(isNew) && !/^usr\/share\/(doc|licenses|man)\b/.test(path));
  const programs = tree.files.filter(({ mode }) => mode & 0o111);
  return programs.some(({ content }) => {
    const bytes = content.read(MAX_SEARCHED);
    return paths.some((path) => bytes.includes(`/${path}`, 0, 'latin1'));
  });
}

export function withSiblings(whole: Tree, packages: Package[], { libraryFolders }: Habits): Package[] {
  const trees = treesOf(whole, packages.slice(0, -1));
  const { supplied } = planLibraries(whole, libraryFolders);
  return packages.map((one, place) => {
    const tree = trees[place]!;
    const targets = tree.nodes.flatMap(({ path, target }) => (target ? posix.resolve('/', path, '..', target) : []));
    const libraries = tree.files
      .flatMap(({ content }) => content.elf?.needed ?? [])
      .flatMap(({ text }) => (supplied.has(text) ? `${supplied.get(text)}/${text}` : []));
    const needs = needsOf(tree);
    const siblings = packages.filter((other, at) => {
      if (other === one || !(one.further || other.further)) return false;
      const theirs = trees[at]!;
      const has = (path: Bytes): boolean => !!theirs.occupant(path) && !tree.occupant(path);
      return (
        targets.some((target) => has(target.slice(1))) ||
        // The format's own tool finds a library that has a package to itself.
        (!other.soname && libraries.some(has)) ||
        meetsAny(needs, tree, theirs) ||
        (at === packages.length - 1 && names(tree, theirs))
      );
    });
    const isDeclared = (name: string): boolean => one.depends.some((text) => nameIn(text) === name);
    return { ...one, siblings: siblings.map(({ name }) => name).filter((name) => !isDeclared(name)) };
  });
}
