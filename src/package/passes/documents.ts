/** The documents that a package has: the README, the licence, and the manuals in their usual form. */
import { posix } from 'node:path';
import { decodeContent } from '../../../layers/sandbox/job.ts';
import { splitPath, toBytes, type Bytes } from '../../../layers/tree/entry.ts';
import type { Change } from '../apply.ts';
import { packagesIn } from '../further.ts';
import { COMMAND, MAX_SEARCHED, foldersTo, linkAt, textAt, type Edit, type File, type Tree } from '../tree.ts';
import type { Pass } from './pass.ts';

/** Those that the package lacks. A folder that is a link is another package's. */
function missing(tree: Tree, texts: [Bytes, Bytes][], reason: string): Change[] {
  const isFree = (path: Bytes): boolean =>
    !tree.at(path) &&
    !tree.at(`${path}.gz`) &&
    foldersTo(path).every((folder) => (tree.at(folder)?.type ?? 'directory') === 'directory');
  return texts
    .filter(([path]) => isFree(path))
    .map(([path, text]) => ({ action: 'add', node: textAt(path, text), reason }));
}

export const documents: Pass = {
  name: 'documents',
  does: 'Adds the README, `NEWS`, `CHANGES`, `CHANGELOG`, `HISTORY` and `NOTICE` to `/usr/share/doc/NAME`',
  scope: 'inferred',
  run(tree, { name, documents }) {
    const texts = Object.entries(documents).map(([file, text]): [Bytes, Bytes] => [
      `usr/share/doc/${name}/${file}`,
      text,
    ]);
    return missing(tree, texts, "it is the project's");
  },
};

export const licence: Pass = {
  name: 'licence',
  does: "Adds the licence, unless the project installs it: Debian's `copyright`, with a changelog of one entry, or else `/usr/share/licenses/NAME`",
  scope: 'all',
  run(tree, { project, renderer }) {
    const texts = Object.entries(renderer.documentsOf(packagesIn(tree, project, renderer), project));
    const isFilled = (path: string): boolean => path.startsWith('usr/share/licenses/') && !!tree.at(splitPath(path)[0]);
    const wanted = texts
      .filter(([path]) => !isFilled(path))
      .map(([path, text]): [Bytes, Bytes] => [toBytes(path), decodeContent(text).toString('latin1')]);
    return missing(tree, wanted, 'every package has one');
  },
};

const MANUAL = /^usr\/share\/(man|info)\/.*(?<!\.(zst|png|jpe?g|gif|svg)|\/dir)$/s;

/** By their endings: how each starts, and the program that unpacks it. */
const PACKED: Record<string, [Bytes, Edit]> = {
  '.gz': ['\x1f\x8b', 'gunzip'],
  '.xz': ['\xfd7zXZ', 'unxz'],
  '.bz2': ['BZh', 'bunzip2'],
};

/** The start of what `gzip -9n` writes: no name, no time, and the best level. */
const USUAL_GZIP = '\x1f\x8b\x08\0\0\0\0\0\x02';

const compressedName = (path: Bytes): Bytes => `${path.replace(/\.(gz|xz|bz2)$/, '')}.gz`;

/** Nothing for a page that is as it should be, or that its name belies. */
function editsFor({ path, content }: File): Edit[] | undefined {
  const [start, unpack] = PACKED[posix.extname(path)] ?? [];
  if (content.edits.includes('gzip') || content.start.startsWith(USUAL_GZIP)) return undefined;
  return !start ? ['gzip'] : content.start.startsWith(start) ? [unpack!, 'gzip'] : undefined;
}

/** The page that one includes, if that is all that it does. */
function includedBy(tree: Tree, { path, content }: File): File | undefined {
  const [, name] = (content.size < 100 && /^\.so +(?:man[^/]+\/)?([^/\s]+)\n*$/.exec(content.start)) || [];
  const page = name ? tree.at(`${splitPath(path)[0]}/${name}`) : undefined;
  return page?.content && page.content.size >= 100 ? (page as File) : undefined;
}

/** The pages that something other than a manual's reader may open: a command names them, or a link from elsewhere leads there. */
function pagesInUse(tree: Tree): Set<Bytes> {
  if (!tree.at('usr/share/man') && !tree.at('usr/share/info')) return new Set();
  const linked = tree.nodes.filter(({ path, target }) => target && !/^usr\/share\/(man|info|doc)\//.test(path));
  const named = tree.files.flatMap(({ path, content }) => {
    const bytes = COMMAND.test(path) ? content.read(MAX_SEARCHED) : undefined;
    const text =
      bytes?.includes('/usr/share/') && ['man', 'info'].some((name) => bytes.includes(`/usr/share/${name}/`))
        ? bytes.toString('latin1')
        : '';
    return text.match(/(?<=\/)usr\/share\/(man|info)\/[\w./+-]+/g) ?? [];
  });
  return new Set([...linked.map(({ path }) => path), ...named].flatMap((path) => tree.resolve(path)?.node.path ?? []));
}

export const compress: Pass = {
  name: 'compress',
  does: "Compresses manual and Info pages with gzip, and Debian's changelogs. Links follow, and a page that only includes another becomes one. A page that a program opens stays as it is.",
  scope: 'all',
  *run(tree, { project, renderer: { habits } }) {
    const inUse = pagesInUse(tree);
    const isMeant = (path: Bytes): boolean =>
      (MANUAL.test(path) || !!habits.compressed?.test(path)) && !inUse.has(path);
    const reason = 'it is compressed';
    for (const node of tree.nodes.filter(
      ({ path, target }) => isMeant(path) || (target && path.startsWith('usr/share/doc/')),
    )) {
      const [{ path }, to] = [node, compressedName(node.path)];
      const place = tree.resolve(path);
      const page = place?.own && place.node.content && isMeant(place.node.path) ? (place.node as File) : undefined;
      const included = page === node && project.origin !== 'file' && includedBy(tree, page);
      const edits = page && editsFor(page);
      if (
        included &&
        isMeant(included.path) &&
        editsFor(included) &&
        !tree.nodes.some(({ target }) => target?.endsWith(splitPath(path)[1]))
      ) {
        yield { action: 'remove', path, reason: 'a link takes its place' };
        yield {
          action: 'add',
          node: linkAt(to, compressedName(splitPath(included.path)[1])),
          reason: 'it only included that page',
        };
      } else if (page === node && edits) {
        yield { action: 'rewrite', path, content: page.content.with(...edits), reason };
        if (node.mode & 0o004 && node.mode !== 0o644)
          yield { action: 'chmod', path, mode: 0o644, reason: 'it is a document' };
        if (to !== path) yield { action: 'move', path, to, reason };
      } else if (to !== path && (edits || page?.path.endsWith('.gz')))
        yield { action: 'move', path, to, reason: 'its page is compressed' };
    }
  },
};
