/** Makes a base layer of a tarball, a folder, an OCI layout or an image in a registry. */
import fs from 'node:fs';
import { join, resolve, sep, posix } from 'node:path';
import { isLayout } from '../../layers/oci/layout.ts';
import { unpackImage } from '../../layers/oci/read-image.ts';
import { parseLayout, parseReference, type Reference } from '../../layers/oci/reference.ts';
import { decompressed } from '../../layers/tar/decompress.ts';
import { measureTree } from '../../layers/tar/pack.ts';
import { unpackFlat } from '../../layers/tar/unpack.ts';
import { toBytes } from '../../layers/tree/entry.ts';
import { normaliseTree } from '../../layers/tree/normalise.ts';
import { findInStack, readFromStack, type Found } from '../../layers/tree/stack.ts';
import { findOrMake } from '../../layers/work/find-or-make.ts';
import { recipeOf } from '../../layers/work/recipe.ts';
import type { Work } from '../../layers/work/work.ts';
import { MplayerError, usageError } from '../../store/error.ts';
import { listFolder, lstat, stat, readStart } from '../../store/files.ts';
import type { Layer } from '../../store/store.ts';
import { runTool } from '../../store/tool.ts';
import { ARCHITECTURES } from '../architecture.ts';
import type { Session } from '../engine/session.ts';
import { isElf } from '../package/elf.ts';
import { RUNTIME_PATHS } from '../roots/install-task.ts';
import { tripletName, type Triplet } from '../triplet.ts';
import { Meter, openImages } from './remote.ts';

export type Source = Reference | { kind: 'archive' | 'folder'; name: string; path: string };

/** What exists on disk wins over a registry of the same name. */
export function parseSource(text: string): Source {
  const found = stat(text);
  if (found?.isFile()) return { kind: 'archive', name: resolve(text), path: resolve(text) };
  if (found?.isDirectory() && !isLayout(text))
    return { kind: 'folder', name: resolve(text), path: fs.realpathSync(text) };
  const layout = parseLayout(text.replace(/^oci:/, ''));
  if (isLayout(layout.folder)) return layout;
  const named = /^(https?|docker):\/\/|^(localhost|[^./][^/]*[.:][^/]*)\/./.test(text) && !text.startsWith('oci:');
  if (named && !/\.(tar|tgz|gz|xz|zst|bz2)$/.test(text)) return parseReference(text, 'import');
  throw usageError(
    `${text.replace(/[^/]*@/, '')} is no file, folder or OCI layout`,
    'Download a tarball first. Write an image with its registry, like docker.io/library/alpine:3.20.',
  );
}

function isRoot(folder: string): boolean {
  return lstat(join(folder, 'usr'))?.isDirectory() === true || lstat(join(folder, 'bin'))?.isDirectory() === true;
}

/** Some tarballs, such as Arch's, have the root in a folder of its own. */
function rootIn(folder: string): string {
  const inner = listFolder(folder)
    .map((name) => join(folder, name))
    .filter((path) => lstat(path)?.isDirectory());
  if (isRoot(folder)) return folder;
  if (inner.length === 1 && isRoot(inner[0]!)) return inner[0]!;
  throw new MplayerError('not-a-root', 'it has neither /usr nor /bin, so it is not a root', {
    hint: 'Pack the root from its top: tar -C ROOT -cf root.tar .',
  });
}

/** The layers of what `docker save` wrote before it used OCI layouts. */
function dockerLayers(folder: string): string[] | undefined {
  const text = isRoot(folder) ? undefined : readFromStack([{ path: folder }], 'manifest.json')?.toString();
  let names: unknown;
  try {
    names = (JSON.parse(text ?? '[]') as { Layers?: unknown }[])[0]?.Layers;
  } catch {
    return undefined;
  }
  if (!Array.isArray(names)) return undefined;
  return names.map((name: unknown) => {
    const inside = /(^|\/)\.\.(\/|$)|\0/.test(String(name))
      ? undefined
      : findInStack([{ path: folder }], toBytes(String(name)));
    // docker links a layer that it has written before.
    const file = inside && stat(inside.file)?.isFile() ? fs.realpathSync(inside.file) : '';
    if (file.startsWith(fs.realpathSync(folder) + sep)) return file;
    throw new MplayerError('bad-tar', 'its manifest.json names a layer that it does not hold', {
      hint: 'Save the image again.',
    });
  });
}

async function copyFolder(work: Work, from: string, to: string): Promise<void> {
  if (fs.realpathSync(work.folder).startsWith(join(from, sep)))
    throw new MplayerError('not-a-root', "it holds mplayer's own store", { hint: 'Import a tarball of it.' });
  await runTool('cp', ['--archive', '--one-file-system', '--reflink=auto', '--no-target-directory', '--', from, to]);
}

/** Returns the root's folder. */
async function fetchRoot(session: Session, work: Work, source: Source, architecture: string): Promise<string> {
  const tree = join(fs.mkdtempSync(join(work.folder, 'import')), 'tree');
  const options = { signal: work.signal };
  if (source.kind === 'layout' || source.kind === 'registry') {
    const meter = new Meter('pulled', session.emit);
    const images = await openImages(source, session);
    const onBytes = (blob: { digest: string; size: number }, soFar: number): void =>
      meter.moved(blob.digest, soFar, blob.size);
    await unpackImage(work, images, { tag: source.tag, architecture, onBytes }, tree);
    return rootIn(tree);
  }
  if (source.kind === 'folder') {
    await copyFolder(work, rootIn(source.path), tree);
    return tree;
  }
  await unpackFlat([decompressed(source.path)], tree, options);
  if (isLayout(tree) && !isRoot(tree)) return fetchRoot(session, work, parseLayout(tree), architecture);
  const layers = dockerLayers(tree);
  if (!layers) return rootIn(tree);
  await unpackFlat(
    layers.map((file) => decompressed(file)),
    `${tree}-flat`,
    options,
  );
  return rootIn(`${tree}-flat`);
}

const MAX_LINKS = 40;

/** Follows symlinks as the container would, never leaving the root. */
function lookUp(root: string, path: string): Found | undefined {
  let [folder, parts] = ['/', path.split('/')];
  for (let links = 0; links < MAX_LINKS && parts.length > 0;) {
    const next = posix.join(folder, parts.shift()!);
    const found = findInStack([{ path: root }], next.slice(1));
    if (!found) return undefined;
    if (found.stats.isSymbolicLink()) {
      const target = fs.readlinkSync(found.file, 'latin1');
      [folder, parts] = [target.startsWith('/') ? '/' : folder, [...target.split('/'), ...parts]];
      links++;
    } else if (parts.length === 0) return found;
    else folder = next;
  }
  return undefined;
}

/** The architectures that a root's /bin/sh may be for. None when that cannot be told. */
function architecturesOf(root: string): string[] {
  const shell = lookUp(root, 'bin/sh');
  if (!shell?.stats.isFile()) return [];
  const header = readStart(shell.file, 20);
  if (!isElf(header)) return [];
  const machine = header[5] === 2 ? header.readUInt16BE(18) : header.readUInt16LE(18);
  return Object.entries(ARCHITECTURES)
    .filter(([, cpu]) => cpu.machine === machine && cpu.bits === header[4]! * 32)
    .map(([name]) => name);
}

/** The latest time that a tar header holds in 31 bits. */
const LAST_TIME = 2 ** 31 - 1;

export async function importLayer(session: Session, work: Work, source: Source, triplet: Triplet): Promise<Layer> {
  const tree = await fetchRoot(session, work, source, triplet.architecture);
  const architectures = architecturesOf(tree);
  if (architectures.length > 0 && !architectures.includes(triplet.architecture))
    throw new MplayerError('wrong-architecture', `its programs are for ${architectures.join(' or ')}`, {
      hint: "Name the root's own architecture in the triplet.",
    });
  // systemd-nspawn refuses a root without it.
  if (!lstat(join(tree, 'usr'))) {
    fs.mkdirSync(join(tree, 'usr'));
    fs.utimesSync(join(tree, 'usr'), 0, 0);
  }
  await normaliseTree(tree, { epoch: LAST_TIME, exclude: RUNTIME_PATHS }, work.signal);
  // Its content is its only input, so the same root has the same key on every machine.
  const { digest, entries } = await measureTree(tree, work.signal);
  const epoch = entries.reduce((latest, { mtime }) => Math.max(latest, mtime), 1);
  const step = {
    recipe: recipeOf('base', [], { imported: digest }),
    make: async () => ({ tree, epoch, normalised: true }),
  };
  return (await findOrMake(session.store, step, { signal: work.signal, triplet: tripletName(triplet) })).layer;
}
