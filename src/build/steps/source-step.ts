import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { childOf, pathIn, type Entry } from '../../../layers/tree/entry.ts';
import type { Step } from '../../../layers/work/find-or-make.ts';
import { compareEntries, readManifest } from '../../../layers/tree/manifest.ts';
import { pacer } from '../../../layers/tree/pacer.ts';
import { keyOf, recipeOf, type Recipe } from '../../../layers/work/recipe.ts';
import type { Work } from '../../../layers/work/work.ts';
import { digestOf, finishDigest } from '../../../store/digest.ts';
import { hasCode } from '../../../store/error.ts';
import { readChunks, withFile } from '../../../store/files.ts';
import type { Layer } from '../../../store/store.ts';
import { runTool } from '../../../store/tool.ts';
import type { Project } from '../../project/project.ts';
import type { SourceEntry } from '../../project/scan-source.ts';
import type { Explainer } from '../../engine/journal.ts';
import type { Target } from '../../engine/target.ts';

/** A source layer has the project under this name, so that it can be stacked. */
export const SOURCE_FOLDER = 'project';

/** The files' hashes are in the layer's manifest; the recipe has the hash of their list. */
function sourceRecipe(entries: SourceEntry[], epoch: number): Recipe {
  return recipeOf('source', [], { files: digestOf(JSON.stringify(entries)), SOURCE_DATE_EPOCH: epoch });
}

function copyFile(from: Buffer, to: Buffer): SourceEntry['content'] {
  const hash = createHash('sha256');
  withFile(to, 'wx', (fd) => {
    for (const chunk of readChunks(from)) {
      hash.update(chunk);
      fs.writeFileSync(fd, chunk);
    }
  });
  return finishDigest(hash);
}

/** Copies the source, and returns the entries of the copy: a file may have changed or gone since the scan. */
async function snapshot(
  project: Project,
  entries: SourceEntry[],
  tree: string,
  epoch: number,
  signal?: AbortSignal,
): Promise<SourceEntry[]> {
  const root = join(tree, SOURCE_FOLDER);
  fs.mkdirSync(root, { recursive: true });
  const copied: SourceEntry[] = [];
  const pace = pacer(signal);
  for (const entry of entries) {
    await pace();
    const to = pathIn(root, entry.path);
    try {
      if (entry.type === 'directory') fs.mkdirSync(to);
      if (entry.type === 'symlink') fs.symlinkSync(Buffer.from(entry.target!, 'latin1'), to);
      copied.push(
        entry.type === 'file' ? { ...entry, content: copyFile(pathIn(project.folder, entry.path), to) } : entry,
      );
      if (entry.type === 'file') fs.chmodSync(to, entry.mode);
    } catch (error) {
      if (!hasCode(error, 'ENOENT', 'ELOOP', 'EISDIR', 'ENOTDIR')) throw error;
      fs.rmSync(to, { force: true });
    }
  }
  for (const { path } of [...copied, { path: '' }]) fs.lutimesSync(pathIn(root, path), epoch, epoch);
  return copied;
}

function explainer(target: Target, entries: SourceEntry[], epoch: number): Explainer {
  return (_, [previous]) => {
    const before = previous && readManifest(target.store, previous)?.slice(1);
    if (!before) return [];
    const plain = { uid: 0, gid: 0, mtime: epoch, size: 0 };
    const after = entries.map((entry): Entry => ({ ...entry, ...plain, path: childOf(SOURCE_FOLDER, entry.path) }));
    return compareEntries(
      before.map((entry) => ({ ...entry, ...plain })),
      after,
    ).map(({ path, how }) => {
      const verb =
        { added: 'added', removed: 'deleted', mode: 'changed its executable bit' }[how.join() as 'added'] ?? 'changed';
      return `${path.slice(SOURCE_FOLDER.length + 1)} ${verb}`;
    });
  };
}

/** The step that copies the scanned source afresh. */
export function sourceStep(
  target: Target,
  project: Project,
  entries: SourceEntry[],
  epoch: number,
  copy?: string,
): Step {
  let ready = copy;
  return {
    recipe: sourceRecipe(entries, epoch),
    async make(work: Work) {
      const tree = join(work.folder, 'source');
      if (ready) fs.renameSync(ready, tree);
      else await snapshot(project, entries, tree, epoch, work.signal);
      ready = undefined;
      return { tree, epoch, shareWith: target.journal.previousLayers('source') };
    },
  };
}

/** The source layer. On a miss its key is taken from the copy, so the key always matches the bytes that are built. */
export async function sourceLayer(
  target: Target,
  project: Project,
  scanned: SourceEntry[],
  epoch: number,
): Promise<Layer> {
  const run = (entries: SourceEntry[], copy?: string): Promise<Layer> =>
    target.step('source', sourceStep(target, project, entries, epoch, copy), {
      explain: explainer(target, entries, epoch),
    });
  const cached = target.mode !== 'redo' && target.store.find(keyOf(sourceRecipe(scanned, epoch)));
  if (cached || target.mode === 'predict') return run(scanned);
  return target.store.withScratch(async (folder) => {
    const copy = join(folder, 'copy');
    return run(await snapshot(project, scanned, copy, epoch, target.session.signal), copy);
  });
}

/** Builds work on a copy, not on a lower layer: OverlayFS cannot rename a lower folder, and a stored file may have several links. */
export async function copySource(source: Layer, destination: string): Promise<void> {
  fs.mkdirSync(dirname(destination), { recursive: true });
  await runTool('cp', ['--archive', '--reflink=auto', '--', join(source.path, SOURCE_FOLDER), destination]);
}
