import { diskUsage } from '../../../store/disk-usage.ts';
import type { Store } from '../../../store/store.ts';
import type { Context, Result } from '../syntax/command.ts';
import { checkType } from '../../ecosystems/index.ts';
import { surveyLayers } from '../../engine/survey.ts';
import { layerTree } from '../report/layer-tree.ts';
import { formatSize } from '../../text/units.ts';
import { count, sortedSet } from '../../text/words.ts';
import { parseTriplet, scopeOf } from '../../triplet.ts';
import { withCrossRoots } from './selection.ts';

/** The whole store as du counts it. Each file counts once, for the first part that has it. */
async function totalsOf(store: Store): Promise<Record<string, number>> {
  const { layout } = store;
  const trees = (indexes: boolean): string[] =>
    sortedSet(
      store
        .results()
        .filter(({ name }) => (name === 'index') === indexes)
        .map(({ digest }) => layout.tree(digest)),
    );
  const parts = {
    layerBytes: trees(false),
    indexBytes: trees(true),
    blobBytes: [layout.blobs],
    workspaceBytes: [layout.workspaces],
    otherBytes: [layout.root],
  };
  const sizes = await diskUsage(Object.values(parts).flat());
  const sum = (paths: string[]): number => paths.reduce((total, path) => total + (sizes.get(path) ?? 0), 0);
  return {
    bytes: sum([...sizes.keys()]),
    ...Object.fromEntries(Object.entries(parts).map(([name, paths]) => [name, sum(paths)])),
  };
}

async function listLayers(context: Context): Promise<Result> {
  const triplet = context.args.words.length > 0 ? parseTriplet(context.args.words) : undefined;
  const { store } = await context.session();
  const scopes = triplet ? withCrossRoots(store, [triplet]).map(scopeOf) : [undefined];
  const layers = scopes.flatMap((scope) => surveyLayers(store, scope));
  if (triplet && layers.length === 0) checkType(triplet.type);
  const totals = await totalsOf(store);
  const size = (name: string): string => formatSize(totals[name]!);
  const trees = sortedSet(layers.map((layer) => layer.triplet)).flatMap((name) => [
    name,
    ...layerTree(layers.filter((layer) => layer.triplet === name)),
    '',
  ]);
  const parts = `layers ${size('layerBytes')}, packages and logs ${size('blobBytes')}, indexes ${size('indexBytes')}, workspaces ${size('workspaceBytes')}`;
  return {
    json: { layers, totals },
    text: [...trees, `${count(layers.length, 'layer')}. The whole store takes ${size('bytes')}:`, parts],
  };
}

export async function run(context: Context): Promise<Result> {
  const { words } = context.args;
  const project = context.args.value('project');
  if (project !== undefined) return (await import('./inspect-project.ts')).predict(context, project);
  const digest = words.length === 1 ? /^(?:sha256:)?([0-9a-f]{1,64})$/i.exec(words[0]!)?.[1] : undefined;
  return digest ? (await import('./inspect-layer.ts')).showLayer(context, digest.toLowerCase()) : listLayers(context);
}
