/** A bundle's steps: the files that suit the target, the back ends that build the rest, and the environment. */
import { FILES } from '../../../../layers/sandbox/job.ts';
import { MplayerError } from '../../../../store/error.ts';
import { STOCK, type Client, type Means, type Provision } from '../../../contracts/language.ts';
import { script } from '../../../contracts/script.ts';
import { ASK_FILES, ask } from './ask.ts';
import byteCode from './byte-code.sh';
import environment from './environment.sh';
import { faultIn, fetchPins, resolvePins } from './pip.ts';
import type { BundleReading } from './read.ts';
import { withWheel, type Node } from './requirements.ts';

function checkSource({ name, address, sums }: Node, lockFile: string): void {
  if (sums.length > 0 && (!address || /^https?:\/\/\S+$/.test(address))) return;
  const cause = address
    ? `comes from ${address.replace(/\/\/[^/]*@/, '//')}, which has no checksum`
    : 'has no SHA-256 sum';
  throw new MplayerError('bad-input', `${lockFile}: ${name} ${cause}`, {
    hint: 'Depend on a published version, on the address of an archive, or on a folder of the project.',
  });
}

async function provide(means: Means, reading: BundleReading): Promise<Provision> {
  const { top, name } = means.use;
  const { lockFile, backEnds, indexes, graph = { nodes: [] } } = reading;
  const place = `/usr/lib/${name}/environment`;
  const { places, system } = await ask<{ places: number[]; system: string }>(
    means,
    lockFile,
    ['select', `${FILES}/graph`],
    { graph: JSON.stringify(graph) },
  );
  const selected = places.map((one) => graph.nodes[one]!);
  const folders = [...new Set([...selected.flatMap(({ folder }) => folder ?? []), top])];

  async function fetchBackEnds(step: string, why: string, lists: string[][]): Promise<string[]> {
    const unique = [...new Map(lists.map((list) => [String(list), list])).values()];
    if (unique.length === 0) return [];
    return fetchPins(
      means,
      step,
      'the build system',
      await resolvePins(means, step, why, unique, { indexes }),
      system,
      indexes,
    );
  }
  const tools = await fetchBackEnds(
    'back end',
    'no lock file has the build back end',
    folders.map((folder) => backEnds[folder]!),
  );
  const start = (links: string[]): string =>
    script({ ENVIRONMENT: place, LINKS: links.join(' ') }, byteCode, environment);

  let nodes = selected.filter(({ folder }) => folder === undefined);
  if (!reading.graph) {
    const asked =
      reading.dependencies ??
      (
        await means.query(
          "the project's dependencies",
          { script: start(tools) + script('list_dependencies > "$ANSWER"') },
          true,
        )
      )
        .split('\n')
        .filter(Boolean);
    nodes =
      asked.length > 0 ? await resolvePins(means, 'packages', 'the project has no lock file', [asked], reading) : [];
  }
  for (const node of nodes) checkSource(node, lockFile);
  const paths = await fetchPins(means, 'packages', lockFile, nodes, system, indexes);
  const needed =
    paths.length > 0
      ? await ask<string[][]>(means, 'the source archives', [
          'back_ends',
          ...paths.map((path) => `${STOCK}/python/downloads/${path}`),
        ])
      : [];
  const lists = needed.map(withWheel);
  const builders = await fetchBackEnds(
    'builders',
    'some dependencies come as source, and no lock file has their build back ends',
    lists,
  );
  await means.compile({
    name: 'installed',
    what: 'the Python environment',
    job: { script: `${start(builders)}make_environment "$@"`, args: paths },
    keeps: [place.slice(1)],
  });
  return { prelude: start(tools), files: { ...ASK_FILES, folders: folders.map((folder) => `${folder}\0`).join('') } };
}

export const client: Client<BundleReading> = { provide, faultIn, misled: /No matching distribution/ };
