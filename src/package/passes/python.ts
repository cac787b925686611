import { splitPath, type Bytes } from '../../../layers/tree/entry.ts';
import { MODULES, isWithin, type Node, type Tree } from '../tree.ts';
import { moves } from './folders.ts';
import { removals, type Pass } from './pass.ts';

const SITE = /^usr\/lib(64)?\/python3[^/]*\/(site|dist)-packages$/;

/** A project that finds its packages by itself often installs these too, and every such project would claim the name. */
function genericModules(tree: Tree, site: Bytes): Node[] {
  const tops = tree.nodes.filter(({ path }) => splitPath(path)[0] === site && !/-info$|\/__pycache__$/.test(path));
  const generic = tops.filter(({ path, type }) => type === 'directory' && /\/(test|doc|example)s?$/.test(path));
  const users = tree.files.filter(
    ({ path }) => /\.py$|\/entry_points\.txt$|\/bin\//.test(path) && !generic.some((one) => isWithin(path, one.path)),
  );
  const isUsed = ({ path }: Node): boolean => {
    const named = new RegExp(String.raw`^\s*(import|from|[\w.-]+ ?=) ?${splitPath(path)[1]}\b(?=[ .:]|$)`, 'm');
    return users.some(({ content }) => named.test(content.text ?? ''));
  };
  return generic.length < tops.length
    ? generic.filter((one) => !isUsed(one)).flatMap(({ path }) => tree.within(path))
    : [];
}

/** Byte code whose source is beside it, and the folders that hold that. */
export function byteCodeIn(tree: Tree, isMeant: (path: Bytes) => boolean): Node[] {
  return tree.nodes.filter(({ path }) => {
    const [, folder, module] = /^(.*)\/__pycache__(?:$|\/([^/.]+)\.[^/]*pyc$)/s.exec(path) ?? [];
    return folder && isMeant(path) && (!module || tree.at(`${folder}/${module}.py`));
  });
}

export const python: Pass = {
  name: 'python',
  does: 'Removes a top-level `tests`, `docs` or `examples` module that nothing imports. On Debian, moves modules to `dist-packages`, without their byte code.',
  scope: 'inferred',
  *run(tree, { renderer: { habits } }) {
    const sites = tree.nodes.filter(({ path }) => SITE.test(path));
    const generic = sites.flatMap(({ path }) => genericModules(tree, path));
    yield* removals(generic, 'any other Python project may have a module of its name too');
    if (!habits.pythonFolder) return;
    const compiled = byteCodeIn(tree, (path) => MODULES.test(path));
    yield* removals(compiled, 'the system compiles its modules itself');
    for (const { path } of sites.filter((site) => site.path !== habits.pythonFolder)) {
      yield* moves(tree, path, habits.pythonFolder, "all of the system's Pythons share one folder");
      yield* removals([tree.at(splitPath(path)[0])!], 'it is empty');
    }
  },
};
