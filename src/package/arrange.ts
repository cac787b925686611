/**
 * Writes the commands that turn install_root into the packages' trees. What has not changed stays where it is, in the
 * last package. The rest is first copied aside, so that no order of moves can lose a file.
 */
import { fileContent, type FileContent } from '../../layers/sandbox/job.ts';
import { splitPath, type Bytes } from '../../layers/tree/entry.ts';
import { shellWord } from '../text/words.ts';
import type { Package } from './model.ts';
import { foldersTo, type Node } from './tree.ts';

const PATHS_IN_A_LINE = 100;

/** The endings that the programs which unpack a file want it to have. */
const ENDINGS: Record<string, string> = { gunzip: '.gz', unxz: '.xz', bunzip2: '.bz2' };

/** A line of shell in which every word stays text. */
export function command(...words: (Bytes | number)[]): Bytes {
  return `${words.map((word) => shellWord(String(word))).join(' ')}\n`;
}

/** Few commands for many paths, each of which comes with the words that stand before it. */
export function commandsFor(paths: [words: Bytes[], path: Bytes][]): Bytes {
  const groups = new Map<string, Bytes[]>();
  for (const [words, path] of paths) {
    const start = command(...words).trimEnd();
    groups
      .set(start, groups.get(start) ?? [])
      .get(start)!
      .push(path);
  }
  let text = '';
  for (const [start, all] of groups)
    for (let at = 0; at < all.length; at += PATHS_IN_A_LINE)
      text += `${start} ${command(...all.slice(at, at + PATHS_IN_A_LINE))}`;
  return text;
}

/** With five digits, chmod clears a folder's setgid bit too. */
export const octal = (mode: number): string => mode.toString(8).padStart(5, '0');

export const asFile = (text: Bytes): FileContent => fileContent(Buffer.from(text, 'latin1'));

/** Each package's nodes. One has the folders that lead to its files, and the last also those that hold nothing. */
export function contentsOf(nodes: readonly Node[], packages: Pick<Package, 'paths'>[]): Node[][] {
  const others = packages.slice(0, -1).map(({ paths }) => new Set(paths.flatMap((path) => [...foldersTo(path), path])));
  const left = nodes.filter(({ path }) => !others.some((paths) => paths.has(path)));
  const rest = new Set(left.flatMap(({ path }) => [...foldersTo(path), path]));
  return [...others, rest].map((paths) => nodes.filter(({ path }) => paths.has(path)));
}

/** Where the tree of one of `count` packages ends up. */
export const treeFolder = (place: number, count: number): string =>
  place === count - 1 ? 'install_root' : `trees/${place}`;

const isCopy = ({ origin, content, target }: Node): boolean =>
  origin !== undefined && target === origin.target && content?.source === origin.content?.source;

/** The mode of a file while programs run on it. gzip refuses one with a setuid bit. */
const editable = ({ mode }: Node): number => (mode & 0o777) | 0o200;

/** The names of a file that has several, after the first, each with that. */
function furtherNames(nodes: Node[]): Map<Node, Node> {
  const [firsts, further] = [new Map<string, Node>(), new Map<Node, Node>()];
  for (const node of nodes.filter((one) => one.inode && isCopy(one))) {
    const id = JSON.stringify([node.inode, node.mode, node.uid, node.gid, node.content?.edits]);
    if (firsts.has(id)) further.set(node, firsts.get(id)!);
    else firsts.set(id, node);
  }
  return further;
}

/** Makes nodes in a new folder. `give` stores a text, and returns its number. */
function staging(top: Bytes, nodes: Node[], symbols: Bytes, give: (text: Bytes) => number): Bytes {
  const batches: [Bytes[], Bytes][][] = [[], [], [], []];
  const [folders, copies, unpacking, packing] = batches;
  let lines = '';
  for (const node of nodes) {
    const { origin, content, target } = node;
    const edits = content?.edits ?? [];
    const whole = `${top}/${node.path}`;
    const stem = edits.includes('gzip') ? whole.slice(0, -'.gz'.length) : whole;
    const unpack = edits.find((edit) => typeof edit === 'string' && edit in ENDINGS) as string | undefined;
    const path = stem + (ENDINGS[unpack!] ?? '');
    const [folder, name] = splitPath(path);
    folders!.push([['mkdir', '-p'], node.type === 'directory' ? path : folder]);
    if (node.type === 'directory') continue;
    if (!isCopy(node))
      lines += target
        ? command('ln', '-s', '--', target, path)
        : command('give', give(content!.read().toString('latin1')), path);
    else if (splitPath(origin!.path)[1] === name) copies!.push([['cp', '-PRpt', folder], origin!.path]);
    else lines += command('cp', '-PRpT', origin!.path, path);
    if (isCopy(node) && edits.length > 0 && editable(origin!) !== origin!.mode)
      lines += command('chmod', octal(editable(origin!)), path);
    for (const edit of edits) {
      if (edit === 'strip') lines += command('strip_file', path, node.path, symbols);
      else if (typeof edit !== 'string')
        lines += command('overwrite', path, edit.offset, edit.bytes.toString('hex').replace(/../g, '\\x$&'));
      else if (edit === 'gzip') packing!.push([['gzip', '-9nf'], stem]);
      else unpacking!.push([[edit, '-f'], path]);
    }
  }
  const made = [...new Map(folders!.map((one) => [one[1], one])).values()];
  return commandsFor(made) + commandsFor(copies!) + lines + commandsFor(unpacking!) + commandsFor(packing!);
}

/** Gives nodes their owners and modes. `had` tells what one has before that. */
function attributes(top: Bytes, nodes: Node[], had: (node: Node) => Pick<Node, 'uid' | 'gid' | 'mode'>): Bytes {
  const isOwned = (node: Node): boolean => node.uid === had(node).uid && node.gid === had(node).gid;
  // A new owner and a write each clear the setuid bit.
  const hasMode = (node: Node): boolean =>
    node.type === 'symlink' || (node.mode === had(node).mode && !(node.mode & 0o6000));
  return (
    commandsFor(
      nodes.filter((node) => !isOwned(node)).map(({ uid, gid, path }) => [['own', `${uid}:${gid}`], `${top}/${path}`]),
    ) +
    commandsFor(
      nodes.filter((node) => !hasMode(node)).map(({ mode, path }) => [['chmod', octal(mode)], `${top}/${path}`]),
    )
  );
}

/**
 * The job's files: `arrange`, which calls the functions of arrange.sh, the texts that it installs, and the `listed` files that it copies. With `debug`, each
 * tree's symbols go to symbols/NUMBER.
 */
export function arrangement(installed: Node[], trees: Node[][], debug: boolean): Record<string, FileContent> {
  const given: Bytes[] = [];
  const give = (text: Bytes): number => given.push(text) - 1;
  const last = trees.at(-1)!;
  const folders = new Map(installed.flatMap((node) => (node.type === 'directory' ? [[node.path, node]] : [])));
  /** What install_root has for a node in its place already. */
  const inPlace = (node: Node, path = `install_root/${node.path}`): Node | undefined => {
    if (node.type === 'directory') return folders.get(path);
    return isCopy(node) && node.origin!.path === path && !node.content?.edits.length ? node.origin : undefined;
  };
  const steps = trees.map((nodes, place) => {
    const [top, further] = [treeFolder(place, trees.length), furtherNames(nodes)];
    const stays = (node: Node): boolean => nodes === last && !!inPlace(node);
    const staged = nodes.filter((node) => !stays(node));
    const touched = new Set(staged.flatMap(({ path }) => foldersTo(path)));
    const had = (node: Node): Pick<Node, 'uid' | 'gid' | 'mode'> => {
      if (node.type === 'directory')
        return stays(node) && !touched.has(node.path) ? inPlace(node)! : { uid: 0, gid: 0, mode: 0o755 };
      if (!isCopy(node)) return { uid: 0, gid: 0, mode: 0o644 };
      return node.content?.edits.length ? { ...node.origin!, mode: editable(node.origin!) } : node.origin!;
    };
    const names = [...further].map(([{ path }, first]) =>
      command('ln', '-fT', `${top}/${first.path}`, `${top}/${path}`),
    );
    const made = staged.map((node) =>
      further.has(node)
        ? { ...node, path: splitPath(node.path)[0], type: 'directory' as const, content: undefined }
        : node,
    );
    return {
      before:
        command('mkdir', '-p', `trees/${place}`) +
        staging(`trees/${place}`, made, debug ? `symbols/${place}` : '', give),
      after:
        attributes(
          top,
          nodes.filter((node) => !further.has(node)),
          had,
        ) + names.join(''),
    };
  });
  const staying = new Set(['install_root', ...last.flatMap((node) => inPlace(node)?.path ?? [])]);
  const outermost = installed
    .map(({ path }) => path)
    .filter((path) => !staying.has(path) && staying.has(splitPath(path)[0]));
  const text = [
    ...steps.map(({ before }) => before),
    commandsFor(outermost.map((path) => [['rm', '-rf'], path])),
    command('cp', '-alT', `trees/${trees.length - 1}`, 'install_root'),
    command('rm', '-r', `trees/${trees.length - 1}`),
    ...steps.map(({ after }) => after),
  ];
  const listed = trees
    .flat()
    .flatMap(({ origin, type }) =>
      origin && type !== 'directory' && !origin.path.startsWith('install_root/') ? `${origin.path}\0` : [],
    );
  return {
    arrange: asFile(text.join('')),
    listed: asFile([...new Set(listed)].join('')),
    ...Object.fromEntries(given.map((one, number) => [`given.${number}`, asFile(one)])),
  };
}

/** Above a mebibyte, xz's usual level would take longer than most rebuilds, to save a seventh of the size. Below that, level 1 takes a third of the time, and adds a twentieth. */
export function xzLevel(nodes: readonly Node[]): number {
  // Stripping leaves about half of a program.
  const bytes = nodes.reduce((sum, { content }) => sum + (content?.size ?? 0) / (content?.edits.length ? 2 : 1), 0);
  return bytes < 2 ** 17 ? 6 : bytes < 2 ** 20 ? 1 : 0;
}

/** Whether it is large, and nearly all jars. xz would take seconds over those, and save no more than gzip. */
export function isMostlyJars(nodes: readonly Node[]): boolean {
  const sizeOf = (some: readonly Node[]): number => some.reduce((sum, { content }) => sum + (content?.size ?? 0), 0);
  const jars = sizeOf(nodes.filter(({ path }) => /\.[jw]ar$/.test(path)));
  return jars > 2 ** 22 && jars > 0.9 * sizeOf(nodes);
}
