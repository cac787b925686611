/** Sources that a format learns of late: those that the repositories have, and where any of them is on the host. */
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { recipeOf } from '../../../../layers/work/recipe.ts';
import { hasCode } from '../../../../store/error.ts';
import type { HostPaths } from '../../../contracts/inspector.ts';
import { UPSTREAM, type UpstreamSource } from '../../../contracts/upstream.ts';
import type { Steps } from '../../../engine/steps.ts';
import { withIndex } from '../../../roots/package-index.ts';
import { managerContext, toolsOf, type Root } from '../../../roots/root.ts';
import type { Run } from '../../run.ts';
import { withOwnSum } from './host-file.ts';
import { bringAside } from './index.ts';

export async function published(steps: Steps, root: Root, name: string, version: string): Promise<UpstreamSource[]> {
  const { manager } = root.platform;
  const indexed = await withIndex(steps, root).catch((error: unknown) => {
    if (!hasCode(error, 'offline')) throw error;
    steps.warn(`the store has no package index, so ${name} is not looked for in the archive`);
  });
  if (!indexed || !manager.findSource) return [];
  const { index } = indexed;
  const wanted = { name, version, offline: steps.session.offline };
  const files = await steps.memo({
    recipe: recipeOf('published', [], { index: index.digest, name, version }),
    reads: [index, ...toolsOf(root)],
    activity: `looking for ${name} in the archive`,
    answer: (work) => manager.findSource!(work, managerContext(steps, indexed), index, wanted),
  });
  return files.map(({ origin, sha256, ...file }) => {
    const urls = manager.locate(origin, 'mirror');
    const local = urls[0]?.startsWith('file:') ? fileURLToPath(urls[0]) : undefined;
    return { ...file, address: origin.path, from: `the archive of ${steps.name}`, sums: { sha256 }, urls, file: local };
  });
}

export async function pathsOf(run: Run, root: Root, sources: UpstreamSource[]): Promise<HostPaths> {
  const remote = sources.filter(({ file }) => !file);
  const [layer] = remote.length > 0 ? await run.steps.bring([await bringAside(run, root, remote)]) : [];
  for (const source of sources) if (source.file) withOwnSum(run.steps, source, source.file);
  return Object.fromEntries(sources.map(({ name, file }) => [name, file ?? join(layer!.path, UPSTREAM, name)]));
}
