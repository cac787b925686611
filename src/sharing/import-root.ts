/** Brings a root from a tarball, a folder, an OCI layout or a registry into a scratch folder. */
import fs from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { decompressed } from '../../layers/tar/decompress.ts';
import { toBytes } from '../../layers/tree/entry.ts';
import { isLayout } from '../../layers/oci/layout.ts';
import { unpackImage } from '../../layers/oci/read-image.ts';
import { parseLayout, parseReference, type Reference } from '../../layers/oci/reference.ts';
import { findInStack, readFromStack } from '../../layers/tree/stack.ts';
import { unpackFlat } from '../../layers/tar/unpack.ts';
import type { Work } from '../../layers/work/work.ts';
import { MplayerError, usageError } from '../../store/error.ts';
import { listFolder, lstat, stat } from '../../store/files.ts';
import { runTool } from '../../store/tool.ts';
import type { Session } from '../engine/session.ts';
import { Meter } from './meter.ts';
import { openImages } from './open-images.ts';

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
export async function fetchRoot(session: Session, work: Work, source: Source, architecture: string): Promise<string> {
  const tree = join(fs.mkdtempSync(join(work.folder, 'import')), 'tree');
  const options = { signal: work.signal };
  if (source.kind === 'layout' || source.kind === 'registry') {
    const meter = new Meter('pulled', session.emit);
    const images = await openImages(source, session);
    await unpackImage(
      work,
      images,
      { tag: source.tag, architecture, onBytes: ({ digest, size }, soFar) => meter.moved(digest, soFar, size) },
      tree,
    );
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
  await unpackFlat(layers.map(decompressed), `${tree}-flat`, options);
  return rootIn(`${tree}-flat`);
}
