import { basename, join } from 'node:path';
import { usageError } from '../../../store/error.ts';
import { HOST_ARCHITECTURE } from '../../architecture.ts';
import { noteSigningKey } from '../../project/source-files.ts';
import { withSigners, type Signer } from '../../publish/signer.ts';
import type { Arrival } from '../../publish/site/admit.ts';
import { publish, type Publishing, type Report } from '../../publish/site/index.ts';
import { chooseKeys } from '../../publish/site/keys.ts';
import type { Published } from '../../publish/site/record.ts';
import { count, someOf, sortedSet } from '../../text/words.ts';
import type { Triplet } from '../../triplet.ts';
import { askedBy, type Asked } from '../publish/asked.ts';
import { namedTriplets, readPackages, sortWords, startsTriplet, type Sorted } from '../publish/packages.ts';
import type { Context, Result } from '../syntax/command.ts';

/** The page has the commands of all the shelves. */
const MOST_COMMANDS = 3;

/** The files that a client starts from. */
const FIRST_READ = /(\/(In)?Release|\/repomd\.xml|\.db|\.files)(\.(gpg|asc|sig))?$/;

function resultOf({ site, shelves, last, deleted }: Report, { folder, channel }: Asked): Result {
  const labels = (some: Published[]): string =>
    someOf(some.map((one) => `${one.name} ${one.version} (${one.architecture})`));
  const changes = shelves.flatMap(({ title, added, dropped, commands }) => [
    title,
    ...(added.length > 0 ? [`  added   ${labels(added)}`] : []),
    ...(dropped.length > 0 ? [`  removed ${labels(dropped)}`] : []),
    ...(added.length + dropped.length === 0 ? ['  indexed again'] : []),
    ...(added.length > 0 && shelves.length <= MOST_COMMANDS
      ? ['  its users type:', ...commands.map((line) => `    ${line}`)]
      : []),
  ]);
  const state = last.length > 0 ? `Published in ${folder}, for ${site.url}/` : `${folder} has all that already`;
  const entries = sortedSet(
    last.flatMap((path) => (FIRST_READ.test(path) ? basename(path).replace(/.*(?=\.(db|files))/, '*') : [])),
  );
  const listed = ({ name, version, architecture, path }: Published): object => ({
    name,
    version,
    architecture,
    path: join(folder, path),
  });
  return {
    text: [
      ...changes,
      state,
      ...(entries.length > 0 ? [`An upload sends these last: ${entries.join(', ')}`] : []),
      ...(deleted > 0 ? [`Deleted ${count(deleted, 'file')} that no client needs any more`] : []),
    ],
    json: {
      site: { folder, name: site.name, url: site.url, channel, key: site.keys.signing?.fingerprint ?? null },
      repositories: shelves.map((one) => ({ ...one, added: one.added.map(listed), dropped: one.dropped.map(listed) })),
      last,
    },
  };
}

async function publishAll(
  context: Context,
  asked: Asked,
  signers: Signer[],
  arrivals: Arrival[],
  only: Triplet[],
): Promise<Result> {
  const onBase: Publishing['onBase'] = async ({ type, release }, use) => {
    const [session, files] = [await context.session(), await import('../package-files.ts')];
    return files.onBase(session, { type, release, architecture: HOST_ARCHITECTURE }, { identity: asked.folder }, use);
  };
  const { signal, emit } = context;
  return resultOf(await publish({ ...asked, signers, arrivals, only, signal, emit, onBase }), asked);
}

/** A failure of any triplet publishes nothing. */
async function publishFolder(context: Context, asked: Asked, signers: Signer[], only: Triplet[]): Promise<Result> {
  const { targets, arrivals } = await (await import('../publish/folder.ts')).buildFolder(context, asked);
  const checked = targets.filter(({ checks }) => checks.length > 0);
  const table = checked.length > 0 ? [...(await import('../report/checks.ts')).tableOf(checked), ''] : [];
  if (targets.some(({ status }) => status === 'failed'))
    return {
      ...(await import('../projects.ts')).targetsResult(targets, [...table, 'Nothing was published']),
      exitCode: 1,
    };
  const { text, json } = await publishAll(context, asked, signers, arrivals, only);
  return { text: [...table, ...text], json: { targets, ...json } };
}

/** With --remove, the words may be triplets alone. */
function projectAmong({ packages, others, rest: [first] }: Sorted, removes: boolean): string | undefined {
  if (first === undefined || packages.length + others.length > 0) return undefined;
  return removes && startsTriplet(first) ? undefined : first;
}

export async function run(context: Context): Promise<Result> {
  const { args, config } = context;
  const sorted = await sortWords(args.words);
  const project = projectAmong(sorted, args.values('remove').length > 0);
  const asked = await askedBy(args, project);
  const named = await namedTriplets(sorted.rest.slice(project === undefined ? 0 : 1), config);
  // The files are read while gpg looks for the key.
  const reading = project === undefined ? readPackages(context, sorted, named, asked) : undefined;
  reading?.catch(() => {});
  return withSigners(asked.keys, { most: 2, beforeAsking: context.releaseTerminal }, async (signers) => {
    // A key that will not do stops the run before any work.
    chooseKeys(asked.before?.keys, { ...asked, signers }, Date.now());
    for (const { content } of signers) if (content) noteSigningKey((await context.session()).store, content);
    if (!reading) return publishFolder(context, asked, signers, named);
    const arrivals = await reading;
    if (!asked.before && arrivals.length === 0)
      throw usageError(
        `${asked.folder} is no site yet, and there is nothing to publish`,
        "Name a project's folder or package files.",
      );
    return publishAll(context, asked, signers, arrivals, named);
  });
}
