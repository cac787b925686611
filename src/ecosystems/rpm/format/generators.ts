/** Keeps rpm's generators of dependencies to what concerns the system. Their patterns are POSIX's extended ones. */
import { splitPath, type Bytes } from '../../../../layers/tree/entry.ts';
import type { Libraries } from '../../../package/loader.ts';
import { BUNDLED, foldersTo, type File, type Tree } from '../../../package/tree.ts';

/** The generators of requirements that are kept from bundled files. */
const NOT_FOR_BUNDLED = ['script', 'perl', 'perllib', 'libsymlink'];

/** musl's, Android's or a BSD's. */
const OTHER_LIBC = /^libc\.(musl-.*|so(\.(?!6$)[\d.]+)?)$/;

/** An odd character would not come through the spec, so a pattern stands for it. */
const patternOf = (texts: Bytes[]): Bytes =>
  [...new Set(texts)]
    .map((text) =>
      text
        .replace(/[^\w/.+@-]+/g, '\0')
        .replace(/[.+]/g, '[$&]')
        .replaceAll('\0', '[^/]+'),
    )
    .join('|');

/** It adds to what the project's own spec excludes. */
const excluding = (macro: string, start: string, texts: Bytes[], end: string): Bytes =>
  texts.length > 0 ? `%global ${macro} %{?${macro}:%{${macro}}|}^${start}(${patternOf(texts)})${end}\n` : '';

const excludingNames = (macro: string, names: Bytes[]): Bytes => excluding(macro, '', names, '([(]|$)');

/** Registries' packages bring programs for every system, and choose one as they run. */
function isForAnotherSystem({ content }: File, machine: string | undefined): boolean {
  if (content.machine && machine && content.machine !== machine) return true;
  return content.elf?.needed.some(({ text }) => OTHER_LIBC.test(text)) ?? false;
}

/** The loader finds these only for the package's own programs. Beside headers, they may be for other projects too. */
function privateLibraries(tree: Tree, { loadable, exported }: Libraries): Bytes[] {
  if (tree.matching(/^usr\/include\//).length > 0) return [];
  return loadable
    .filter(({ path }) => !BUNDLED.test(path))
    .map(({ path, content }) => content.elf!.soname ?? splitPath(path)[1])
    .filter((name) => /^(lib|ld).*\.so/.test(name) && !exported.includes(name));
}

/**
 * What an application bundles provides nothing, and its scripts require nothing, though its libraries do. Nor does a package
 * require its own libraries, which rpm takes for provided only when their names and modes are the usual ones.
 * `isInferred` is false for a project whose spec decides what it provides.
 */
export function generatorFilters(tree: Tree, libraries: Libraries, isInferred: boolean): Bytes {
  const bundled = tree.files.filter(({ path }) => BUNDLED.test(path));
  const folders = bundled.map(({ path }) => foldersTo(path).find((folder) => BUNDLED.test(`${folder}/`)) ?? path);
  const { machine } = tree;
  const unused = bundled.filter((file) => isForAnotherSystem(file, machine)).map(({ path }) => path);
  const hidden = isInferred ? privateLibraries(tree, libraries) : [];
  const borrowed = [...libraries.borrowed].map((path) => splitPath(path)[1]);
  // On Fedora, a link such as libplugin.so requires what its target would provide.
  const own = [...libraries.supplied.keys(), ...hidden.filter((name) => !borrowed.some((one) => one.startsWith(name)))];
  return [
    excluding('__provides_exclude_from', '/', folders, '(/|$)'),
    ...NOT_FOR_BUNDLED.map((kind) => excluding(`__${kind}_exclude_path`, '/', folders, '(/|$)')),
    excluding('__requires_exclude_from', '/', unused, '$'),
    excludingNames('__provides_exclude', hidden),
    excludingNames('__requires_exclude', own),
  ].join('');
}
