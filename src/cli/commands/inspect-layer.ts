import type { Recipe } from '../../../layers/work/recipe.ts';
import { hexOf } from '../../../store/digest.ts';
import { MplayerError } from '../../../store/error.ts';
import { readTextIfPresent } from '../../../store/files.ts';
import type { Context, Result } from '../syntax/command.ts';
import { packageRows } from '../../engine/explain.ts';
import { surveyLayers } from '../../engine/survey.ts';
import { shortDigest } from '../report/layer-tree.ts';
import { printable } from '../report/style.ts';
import { formatSize } from '../../text/units.ts';
import { someOf, sortedSet } from '../../text/words.ts';

/** Shows the layer whose digest or key starts with `prefix`. Several steps may have given that one tree. */
export async function showLayer(context: Context, prefix: string): Promise<Result> {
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
  const text = layers.flatMap(
    ({ name, triplet, digest, key, bytes, path, createdAt, usedAt, projects, recipe, packageList, log }) => [
      `${name} layer of ${triplet}`,
      ...Object.entries({
        digest,
        key,
        size: formatSize(bytes),
        path,
        created: createdAt,
        used: usedAt,
        projects: projects.join(', '),
      }).map(([field, value]) => `  ${field.padEnd(9)} ${value}`),
      '',
      'Recipe, without its packages:',
      JSON.stringify({ ...recipe, packages: undefined }, undefined, 2),
      ...(packageList.length > 0
        ? ['', 'Packages:', ...packageList.map((item) => `  ${item.name} ${item.version} ${item.architecture}`)]
        : []),
      ...(log ? ['', `Log (${log}):`, printable(readTextIfPresent(log) ?? '').trimEnd()] : []),
      '',
    ],
  );
  return { json: { layers }, text };
}
