/** Lists the store's layers, shows one, or predicts a project's next build. */
import { basename, join } from 'node:path';
import type { Recipe } from '../../../layers/work/recipe.ts';
import { hexOf } from '../../../store/digest.ts';
import { diskUsage } from '../../../store/disk-usage.ts';
import { MplayerError } from '../../../store/error.ts';
import { readTextIfPresent } from '../../../store/files.ts';
import type { Store } from '../../../store/store.ts';
import { outputsOf } from '../../check/packages.ts';
import { checkType } from '../../ecosystems/index.ts';
import { packageRows } from '../../engine/explain.ts';
import { isMade } from '../../engine/planned.ts';
import { surveyLayers, type LayerSummary } from '../../engine/survey.ts';
import { Predicting } from '../../engine/ways.ts';
import type { Driver } from '../../pipeline/open-run.ts';
import { makePackages, prepare, type Packed } from '../../pipeline/pipeline.ts';
import type { Outcome, Run } from '../../stages/run.ts';
import { formatDuration, formatSize } from '../../text/units.ts';
import { someOf, sortedSet, count } from '../../text/words.ts';
import { parseTriplet, scopeOf } from '../../triplet.ts';
import { forEachTriplet, targetsResult, titleOf } from '../projects.ts';
import { printable, shortDigest } from '../report/style.ts';
import type { Context, Result } from '../syntax/command.ts';
import { withCrossRoots } from './selection.ts';

/** The layer that each one stands on. Several may have one digest, so the whole stack is matched first. */
function childrenByParent(layers: LayerSummary[]): Map<LayerSummary | undefined, LayerSummary[]> {
  const byStack = new Map(layers.map((layer) => [String([...layer.parents, layer.digest]), layer]));
  const builds = new Map(layers.filter(({ name }) => name === 'build').map((layer) => [layer.digest, layer]));
  const children = new Map<LayerSummary | undefined, LayerSummary[]>();
  for (const layer of layers) {
    const { name, parents } = layer;
    const parent =
      name === 'package'
        ? builds.get(parents.at(-1)!)
        : byStack.get(String(name === 'build' ? parents.slice(0, -1) : parents));
    if (children.has(parent)) children.get(parent)!.push(layer);
    else children.set(parent, [layer]);
  }
  return children;
}

/** One name and a count, so that the table fits a terminal. `inspect DIGEST` and the JSON have them all. */
function namesOf([first, ...others]: string[]): string {
  const name = printable(basename(first ?? '')).replace(/^(.{14}).{2,}$/su, '$1…');
  return others.length > 0 ? `${name} +${others.length}` : name;
}

function cells(layer: LayerSummary, branch: string): string[] {
  const ago = (time: string): string =>
    formatDuration(Math.max(Date.now() - Date.parse(time), 1000)).replace(/\.\d/, '');
  const users = [...(layer.stale ? ['(stale)'] : layer.unused ? ['(unused)'] : []), namesOf(layer.projects)];
  return [
    branch + layer.name,
    shortDigest(layer.digest),
    formatSize(layer.bytes),
    ago(layer.createdAt),
    ago(layer.usedAt),
    String(layer.packages || '-'),
    users.join(' '),
  ];
}

/** One triplet's layers as a table whose first column is a tree. */
function layerTree(layers: LayerSummary[]): string[] {
  const children = childrenByParent(layers);
  const rows = [['LAYER', 'DIGEST', 'SIZE', 'AGE', 'USED', 'PKGS', 'PROJECTS']];
  const add = (parent: LayerSummary | undefined, indent: string): void =>
    children.get(parent)?.forEach((layer, place, all) => {
      const last = place === all.length - 1;
      rows.push(cells(layer, parent ? `${indent}${last ? '└' : '├'} ` : ''));
      add(layer, parent ? `${indent}${last ? ' ' : '│'} ` : '');
    });
  add(undefined, '');
  const widths = rows[0]!.map((_, column) => rows.reduce((width, row) => Math.max(width, row[column]!.length), 0));
  const pad = (cell: string, column: number): string =>
    column < 2 || column === 6 ? cell.padEnd(widths[column]!) : cell.padStart(widths[column]!);
  return rows.map((row) => row.map(pad).join('  ').trimEnd());
}

/** Shows the layer whose digest or key starts with `prefix`. Several steps may have given that one tree. */
async function showLayer(context: Context, prefix: string): Promise<Result> {
  const { store } = await context.session();
  const matches = surveyLayers(store).filter(
    ({ digest, key }) => hexOf(digest).startsWith(prefix) || key.startsWith(prefix),
  );
  const digests = sortedSet(matches.map(({ digest }) => shortDigest(digest)));
  if (digests.length !== 1) {
    const message =
      digests.length === 0
        ? `No layer's digest starts with ${prefix}`
        : `Several layers start with ${prefix}: ${someOf(digests)}`;
    throw new MplayerError('no-layer', message, {
      hint: '`mplayer inspect` lists the digests.',
      usage: digests.length > 1,
    });
  }
  const layers = matches.map((summary) => {
    const layer = store.find(summary.key);
    const recipe = store.recipe<Recipe>(summary.key);
    const packageList = packageRows(recipe).map(([name, version, architecture, sha256]) => ({
      name,
      version,
      architecture,
      sha256,
    }));
    return { ...summary, path: layer?.path, recipe, packageList, log: layer?.log && store.blobPath(layer.log) };
  });
  const text = layers.flatMap(({ name, triplet, digest, key, path, recipe, packageList, log, ...more }) => {
    const [size, projects] = [formatSize(more.bytes), more.projects.join(', ')];
    const fields = { digest, key, size, path, created: more.createdAt, used: more.usedAt, projects };
    const packages = packageList.map((item) => `  ${item.name} ${item.version} ${item.architecture}`);
    return [
      `${name} layer of ${triplet}`,
      ...Object.entries(fields).map(([field, value]) => `  ${field.padEnd(9)} ${value}`),
      '',
      'Recipe, without its packages:',
      JSON.stringify({ ...recipe, packages: undefined }, undefined, 2),
      ...(packages.length > 0 ? ['', 'Packages:', ...packages] : []),
      ...(log ? ['', `Log (${log}):`, printable(readTextIfPresent(log) ?? '').trimEnd()] : []),
      '',
    ];
  });
  return { json: { layers }, text };
}

async function foresee(run: Run, { packages: layer }: Packed): Promise<Outcome> {
  const outputs = isMade(layer) ? await outputsOf(run.steps, layer) : [];
  const packages = outputs.map(({ name }) => join(run.folder, name));
  return { status: run.steps.journal.allCached() ? 'cached' : 'stale', packages };
}

/** Says what a build would reuse and redo. It fetches nothing, installs nothing and records nothing. */
async function predict(context: Context, folder: string): Promise<Result> {
  const session = await context.session();
  const emit: Context['emit'] = (event) =>
    event.type === 'step-start' || event.type === 'step-end' ? undefined : context.emit(event);
  const quiet = { ...context, session: async () => ({ ...session, emit }) };
  const options = { way: Predicting, record: 'never', pulls: 'known' } as const;
  const drive: Driver = async (run) => foresee(run, await makePackages(run, await prepare(run)));
  const targets = await forEachTriplet(quiet, [folder, ...context.args.words], options, drive, { each: foresee });
  const text = targets.flatMap((target) => [
    `${titleOf(target)}: ${target.status}`,
    ...target.steps.map(({ name, cached, reason }) => `  ${name.padEnd(9)} ${cached ? 'reuse' : `redo   ${reason}`}`),
  ]);
  return targetsResult(targets, text);
}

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
  if (project !== undefined) return predict(context, project);
  const digest = words.length === 1 ? /^(?:sha256:)?([0-9a-f]{1,64})$/i.exec(words[0]!)?.[1] : undefined;
  return digest ? showLayer(context, digest.toLowerCase()) : listLayers(context);
}
