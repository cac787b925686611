/** Python's steps, for a bundle and for any project's build back end: what pip does with the network, and what is installed then. */
import { STOCK, type Means, type Client, type Provision } from '../../../contracts/language.ts';
import { movable, script } from '../../../contracts/script.ts';
import questions from './ask.py';
import { digestOf, hexOf } from '../../../../store/digest.ts';
import { checkoutOf, checkoutsFor, type Checkout } from '../checkouts.ts';
import { lineWith, staleLock, wrongChecksum } from '../faults.ts';
import { MplayerError } from '../../../../store/error.ts';
import describe from './describe.sh';
import fetch from './fetch.py';
import indexesModule from './indexes.py';
import { pinnedGraph, withWheel, type Node } from './requirements.ts';
import resolve from './resolve.py';
import { someOf } from '../../../text/words.ts';
import backEnd from './back-end.sh';
import byteCode from './byte-code.sh';
import type { BackEndReading, BundleReading } from './read.ts';
import { isOlder } from '../../../text/version.ts';
import usePip from './use-pip.sh';
import unpack from './unpack.py';
import { FILES } from '../../../../layers/sandbox/job.ts';
import environment from './environment.sh';

const ASK_FILES = { 'ask.py': questions };

function itemOf({
  name,
  version,
  sums,
  address,
  index,
  commit,
}: Node): Checkout & Partial<Pick<Node, 'sums' | 'index'>> {
  if (commit) return checkoutOf(name, version, address!, commit);
  const all = hexOf(digestOf(sums.toSorted().join()));
  return { name, version, sum: `any:${all}`, path: `${name}-${version}-${all.slice(0, 8)}`, url: address, sums, index };
}

/** The last that runs on Python 3.8. */
const PIP: Node = {
  name: 'pip',
  version: '25.0.1',
  sums: ['c46efd13b6aa8279f33f2864459c8ce587ea6a1a59ee20de055868d8f7688f7f'],
  needs: [],
  extras: {},
};

const USE_PIP = script({ PIP_FOLDER: itemOf(PIP).path }, usePip);

/** `words` are one of ask.py's functions and its arguments. */
async function ask<Answer>(means: Means, what: string, words: string[], files = {}): Promise<Answer> {
  const job = {
    script: USE_PIP + script('python3 -sB "$FILES/ask.py" "$@" > "$ANSWER"'),
    args: words,
    files: { ...ASK_FILES, ...files },
  };
  return JSON.parse(await means.query(what, job)) as Answer;
}

const RUN = USE_PIP + script('python3 -sB "$FILES/job.py" "$FILES" "$OUTPUT" "$@"');

/** Each list of requirements is resolved apart from the others. */
async function resolvePins(
  means: Means,
  name: string,
  why: string,
  lists: string[][],
  more: { preferred?: string; indexes?: string[] } = {},
): Promise<Node[]> {
  const files = {
    'job.py': resolve,
    'indexes.py': indexesModule,
    wanted: JSON.stringify({ lists, preferred: more.preferred ?? '' }),
  };
  const usesGit = lists.flat().some((text) => /@\s*git\+/.test(text));
  const answer = await means.resolve({
    name,
    why,
    job: { script: RUN, args: more.indexes, files, env: usesGit ? { MPLAYER_USES_GIT: '1' } : undefined },
    apart: { script: USE_PIP + script(describe) },
    needs: ['command(pip3)', ...(usesGit ? ['command(git)' as const] : [])],
  });
  const graph = pinnedGraph(answer['requirements.txt'] ?? 'lost');
  if (graph) return graph.nodes;
  throw new MplayerError('bad-input', `The versions that were resolved for the ${name} are damaged`, {
    hint: 'Delete their entry in mplayer.lock, or run `mplayer update`.',
  });
}

/** Each package gets a folder, with the one of its files that suits this system. `python` names that system's Python. */
async function fetchPins(
  means: Means,
  name: string,
  from: string,
  nodes: Node[],
  python: string,
  indexes: string[] = [],
): Promise<string[]> {
  const items = nodes.map(itemOf);
  const checkouts = checkoutsFor(items);
  const job = {
    script: checkouts.script + RUN,
    args: indexes,
    files: { 'job.py': fetch, 'indexes.py': indexesModule, python },
  };
  const unique = [...new Map(items.map((one) => [one.path, one])).values()];
  await means.fetch({
    name,
    from,
    folder: 'python/downloads',
    kind: 'pypi',
    items: unique,
    facts: { python },
    job,
    needs: ['command(pip3)', ...checkouts.needs],
  });
  return [...new Set(nodes.map(({ within }, place) => items[place]!.path + (within ? `/${within}` : '')))];
}

/** The releases with a Python before 3.11 have a pip before 22.2, which cannot resolve without installing. */
async function bringPip(means: Means, python: string): Promise<void> {
  if (isOlder(python.split(' ')[0]!, '3.11')) await fetchPins(means, 'pip', 'mplayer', [PIP], python);
}

function faultIn(log: string, lockFile: string): MplayerError | undefined {
  const tool = /(uv|poetry|pdm|Pipfile)\.lock$/.exec(lockFile)?.[1]?.replace('Pipfile', 'pipenv');
  const command = tool ? `${tool} lock` : 'the tool that wrote it';
  const mismatch = /^mplayer: (\S+) has none of the sums/m.exec(log)?.[1];
  return (
    wrongChecksum(lockFile, mismatch) ??
    staleLock(lockFile, command, lineWith(log, /^mplayer: .* is not in the lock file/))
  );
}

/** Each requirement that the root does not meet, with the version that it has. */
type Lacking = { lacking: [string, string | null][]; system: string };

/** Brings a build back end from the registry, when the release lacks it or has it too old. */
async function provideBackEnd(
  means: Means,
  { requires, lockFile, hasSetup, indexes }: BackEndReading,
): Promise<Provision | undefined> {
  // Every format's tools have these.
  if (requires.every((text) => /^(setuptools( *>= *[1-4]\d\b[\d.]*)?|wheel)$/.test(text))) return undefined;
  const { lacking, system } = await ask<Lacking>(means, 'the build back end', ['lacking', ...requires]);
  if (lacking.length === 0) return undefined;
  const why = `${lockFile} needs ${someOf(lacking.map(([text, has]) => `${text} (the release has ${has ?? 'none'})`))}`;
  await bringPip(means, system);
  // No format installs the tools for wheels beside a setup.py.
  const nodes = await resolvePins(
    means,
    'packages',
    why,
    [[...withWheel(requires), ...(hasSetup ? ['build', 'installer'] : [])]],
    indexes.length > 0 ? { indexes } : {},
  );
  const paths = await fetchPins(means, 'packages', lockFile, nodes, system, indexes);
  await means.compile({
    name: 'installed',
    what: 'the build back end',
    job: { script: script(byteCode, `${backEnd}install_back_end "$@"`), args: paths, files: { 'unpack.py': unpack } },
  });
  means.notice(`${why}, so the build has the registry's`);
  return { prelude: script(`${backEnd}use_back_end`) };
}

/** Adds what the tests need and the root lacks, in a folder that only they see. */
async function withTests(
  means: Means,
  { forTests, indexes }: Pick<BackEndReading, 'forTests' | 'indexes'>,
  provision?: Provision,
): Promise<Provision | undefined> {
  if (forTests.length === 0) return provision;
  const { lacking, system } = await ask<Lacking>(means, "the tests' dependencies", ['lacking', ...forTests]);
  if (lacking.length === 0) return provision;
  const why = `the tests need ${someOf(lacking.map(([text]) => text))}`;
  if (!provision) await bringPip(means, system);
  const nodes = await resolvePins(means, 'tests', why, [forTests], indexes.length > 0 ? { indexes } : {});
  const folder = movable(`${STOCK}/python/tests`);
  await means.compile({
    name: 'for tests',
    what: "the tests' dependencies",
    job: {
      script: script(byteCode, backEnd, { BACK_END: folder }, 'install_back_end "$@"'),
      args: await fetchPins(means, 'tests', 'the tests', nodes, system, indexes),
      files: { 'unpack.py': unpack },
    },
  });
  return { ...provision, prelude: `${provision?.prelude ?? ''}\n${script({ FOR_TESTS: folder })}` };
}

export const backEndClient: Client<BackEndReading> = {
  provide: async (means, reading) => withTests(means, reading, await provideBackEnd(means, reading)),
  faultIn,
  misled: /BackendUnavailable|Backend '.*' is not available|configuration error|invalid pyproject|UNKNOWN-0/,
};

function checkSource({ name, address, sums, commit }: Node, lockFile: string): void {
  if (commit) return;
  if (sums.length > 0 && (!address || /^https?:\/\/\S+$/.test(address))) return;
  const cause = address
    ? `comes from ${address.replace(/\/\/[^/]*@/, '//')}, which has no checksum`
    : 'has no SHA-256 sum';
  throw new MplayerError('bad-input', `${lockFile}: ${name} ${cause}`, {
    hint: 'Depend on a published version, on the address of an archive, on a commit, or on a folder of the project.',
  });
}

/** A commit's files lack the tags from which a back end would take their version. */
function versionsOf(nodes: Node[]): Record<string, string> | undefined {
  const lines = nodes
    .filter(({ commit, version }) => commit && version !== '0')
    .map((one) => `${itemOf(one).path} ${one.version}\n`);
  return lines.length > 0 ? { versions: lines.join('') } : undefined;
}

/** The files that suit the target, the back ends that build the rest, and the environment. */
async function provideBundle(means: Means, reading: BundleReading): Promise<Provision> {
  const { top, name } = means.use;
  const { lockFile, backEnds, indexes, graph = { nodes: [] } } = reading;
  const place = `/usr/lib/${name}/environment`;
  const { places, system } = await ask<{ places: number[]; system: string }>(
    means,
    lockFile,
    ['select', `${FILES}/graph`],
    { graph: JSON.stringify(graph) },
  );
  await bringPip(means, system);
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
    script({ ENVIRONMENT: movable(place), LINKS: links.join(' ') }, byteCode, environment);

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
    job: { script: `${start(builders)}make_environment "$@"`, args: paths, files: versionsOf(nodes) },
    keeps: [place.slice(1)],
  });
  return { prelude: start(tools), files: { ...ASK_FILES, folders: folders.map((folder) => `${folder}\0`).join('') } };
}

export const bundleClient: Client<BundleReading> = {
  provide: async (means, reading) => withTests(means, reading, await provideBundle(means, reading)),
  faultIn,
  misled: /No matching distribution/,
};
