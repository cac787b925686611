/** Keeps an output folder a repository of all the packages of one kind that it holds. */
import fs from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { canonicalJson } from '../../layers/work/recipe.ts';
import { digestOf, type Digest } from '../../store/digest.ts';
import { MplayerError } from '../../store/error.ts';
import { listFolder, lstat, readTextIfPresent, stat } from '../../store/files.ts';
import { handoverOf, requireInstallable } from '../check/packages.ts';
import type { Handover } from '../contracts/handover.ts';
import type { Identity, Listed, Listing, RepositoryFormat, Signature } from '../contracts/repository.ts';
import { OUTPUTS, ecosystemOf } from '../ecosystems/index.ts';
import type { Steps } from '../engine/steps.ts';
import { PUBLIC_KEY, RECORD, readRecord } from '../project/repository-record.ts';
import { digestAt } from '../roots/host-files.ts';
import type { Platform, Root } from '../roots/root.ts';
import { badInput } from '../text/read.ts';
import { someOf, sortedSet } from '../text/words.ts';
import { tripletName } from '../triplet.ts';
import type { OutputFolder } from './folder.ts';
import { identifyAll, writeIndexes, type Indexing } from './indexes.ts';
import { NO_LISTING, isListing, listedAs } from './listing.ts';
import { deliveredSignature } from './signed.ts';
import type { Signer } from './signer.ts';
import { workshopOn } from './workshop.ts';

interface Options {
  /** What is about to be delivered there, and what is in its place now. */
  files: { name: string; file: string; digest: Digest; current?: Digest }[];
  /** The names of the triplet's own outputs. */
  names: string[];
  /** Make it a repository, if it is none yet. */
  repository: boolean;
  signer?: Signer;
  force: boolean;
}

export interface Repository {
  /** Returns whether there is a new one. `root` has the base at least, and is asked for only then. */
  stageIndex(root: () => Promise<Root>): Promise<boolean>;
  /** Once the new one is in place, removes the files that only the old one had, and says what a client needs. */
  finish(): void;
}

interface Present {
  name: string;
  file: string;
  digest: Digest;
}

/** Reads those that the last index did not have. */
async function listAll(
  format: RepositoryFormat,
  all: Present[],
  before: Listing,
): Promise<{ packages: Listed[]; identities: Map<string, Identity> }> {
  const known = new Map(before.packages.map((one) => [one.path, one]));
  const unread = all.filter(({ name, digest }) => known.get(name)?.digest !== digest);
  const odd = unread.find(({ name }) => /\p{Cc}/u.test(name));
  if (odd) throw badInput(odd.file, undefined, 'no index can hold this name', 'Rename the file.');
  const read = await identifyAll(unread, ({ file }) => format.identify(file));
  for (const [place, { name, file, digest }] of unread.entries())
    known.set(name, listedAs(read[place]!, name, digest, stat(file)!.size));
  return {
    packages: all.map(({ name }) => known.get(name)!),
    identities: new Map(unread.map(({ name }, place) => [name, read[place]!])),
  };
}

/** A client that has the index, or the package, would meet other bytes than it was promised. */
function refuseOtherBytes(folder: string, files: { name: string }[], { force }: Options): void {
  const replaced = files.map(({ name }) => name);
  if (replaced.length === 0 || force) return;
  throw new MplayerError('version-published', `The repository ${folder} lists ${someOf(replaced)} with other bytes`, {
    hint: 'Nothing was delivered. Raise the version or --revision, so that its users get the change. --force replaces it all the same.',
  });
}

/** For a folder whose index another tool made. */
function checkOthersIndex(
  steps: Steps,
  folder: string,
  handover: Handover,
  indexFiles: string[],
  options: Options,
): void {
  const index = indexFiles.find((name) => stat(join(folder, name))?.isFile());
  const replaced = options.files.filter(
    ({ name, current, digest }) => handover.installable.test(name) && (current ?? digest) !== digest,
  );
  if (!index || replaced.length === 0) return;
  refuseOtherBytes(folder, replaced, options);
  if (!options.repository) steps.warn(`${join(folder, index)} is not mplayer's, and is wrong until you make it again`);
}

async function requireSameKey(folder: string, signatures: string[], { signer, force }: Options): Promise<void> {
  if (!signer)
    throw new MplayerError('repo-signed', `The repository ${folder} is signed, and its index has to change`, {
      hint: `Nothing was delivered. Give its key with --sign-key. To make it unsigned, first delete ${signatures.join(' and ')}.`,
    });
  const key = readTextIfPresent(join(folder, PUBLIC_KEY));
  if (!force && key !== undefined && !(await signer.isIn(key)))
    throw new MplayerError('repo-signed', `The repository ${folder} is signed with another key`, {
      hint: `Nothing was delivered. Give --sign-key the key of its ${PUBLIC_KEY}. --force changes the key, which each client must then fetch anew.`,
    });
}

/** Nothing for a folder that is no repository of the triplet's kind, and is not to become one. */
export async function openRepository(
  steps: Steps,
  platform: Platform,
  held: OutputFolder,
  options: Options,
): Promise<Repository | undefined> {
  const [{ path: folder }, { files, signer, force }] = [held, options];
  const [handover, format] = [await handoverOf(platform), await ecosystemOf(platform.triplet.type).repository()];
  if (options.repository) requireInstallable(handover, options.names, '--repo');
  const record = readRecord(folder, OUTPUTS);
  const before = record[handover.name];
  if (!before) checkOthersIndex(steps, folder, handover, format.indexFiles, options);
  if (!before && !options.repository) return undefined;

  const coming = files.filter(({ name }) => handover.installable.test(name));
  const present = listFolder(folder)
    .filter((name) => handover.installable.test(name) && stat(join(folder, name))?.isFile())
    .map((name) => ({ name, file: fs.realpathSync(join(folder, name)) }))
    .map((one) => ({ ...one, digest: digestAt(steps, one.file)! }));
  const byName = new Map<string, Present>([...present, ...coming].map((one) => [one.name, one]));
  const all = sortedSet(byName.keys()).map((name) => byName.get(name)!);
  const contents = all.map(({ name, digest }) => [name, digest] as const);
  const signatures = format
    .flat(undefined, [])
    .signatures.flatMap(({ name }) => (lstat(join(folder, name)) ? name : []));
  const key = signer?.publicKey ?? (signatures.length > 0 ? readTextIfPresent(join(folder, PUBLIC_KEY)) : undefined);
  const isAsMade = ([name, digest]: [string, Digest]): boolean => digestAt(steps, join(folder, name)) === digest;
  const old = Object.entries(before?.files ?? {});

  function tellClients(): void {
    const source = format.flatSource(pathToFileURL(folder).href, key && join(folder, PUBLIC_KEY));
    if (options.repository)
      steps.notice(`a client of ${folder} needs this, with the address that serves it:\n${source}`);
  }

  const isSame = canonicalJson(before?.packages ?? {}) === canonicalJson(Object.fromEntries(contents));
  const hasKey = key === undefined || before?.files[PUBLIC_KEY] === digestOf(key);
  if (before && isSame && hasKey && old.every(isAsMade)) return { stageIndex: async () => false, finish: tellClients };

  if (signatures.length > 0 && (before ?? !force)) await requireSameKey(folder, signatures, options);
  const indexed =
    before?.packages ?? Object.fromEntries(before ? present.map(({ name, digest }) => [name, digest]) : []);
  const altered = all.filter(({ name, digest }) => (indexed[name] ?? digest) !== digest);
  refuseOtherBytes(folder, altered, options);

  function refuseForeign(changed: string[]): void {
    const isOurs = (name: string, digest = digestAt(steps, join(folder, name))): boolean =>
      Object.values(record).some((known) => Object.hasOwn(known.files, name)) ||
      (!!digest && steps.store.wroteOutput(digest, name));
    const foreign = changed.filter((name) => lstat(join(folder, name)) && !isOurs(name));
    if (foreign.length > 0 && !force)
      throw new MplayerError(
        'repo-failed',
        `--repo would replace ${foreign.join(', ')} in ${folder}, which mplayer did not write`,
        { hint: 'Choose another folder with --output, or replace them with --force.' },
      );
  }

  async function stageIndex(rootOf: () => Promise<Root>): Promise<boolean> {
    if (!options.repository) steps.notice(`${folder} is a repository, so its index is renewed`);
    steps.activity('indexing the repository');
    const last = isListing(before?.listing) ? before.listing : NO_LISTING;
    const { packages, identities } = await listAll(format, all, last);
    const own = packages.find(({ path }) => options.names.includes(path)) ?? packages[0];
    const origin = before ? before.origin : own?.source;
    const into = held.temporary();
    const find = (path: string): string =>
      byName.get(path)?.file ?? join(lstat(join(into, path)) ? into : folder, path);
    const sign = async ({ file, name, form }: Signature): Promise<Buffer> => {
      const data = { file: find(file) };
      return deliveredSignature(steps, signer!, data.file, name) ?? signer!.sign(data, form);
    };
    const indexing: Indexing = {
      ...{ format, identities, find, into, sign: signer && sign },
      layout: format.flat(origin, [...byName.keys()]),
      workshop: async (errand) => workshopOn(steps, await rootOf())(errand),
    };
    const { spans, switched } = await held.writing(() => writeIndexes(indexing, packages, last));
    const made = { ...(signer && { [PUBLIC_KEY]: digestOf(signer.publicKey) }), ...switched };
    const changed = Object.entries(made).flatMap((one) => (isAsMade(one) ? [] : one[0]));
    refuseForeign(changed);
    const triplets = sortedSet([...(before?.triplets ?? []), tripletName(platform.triplet)]);
    const listing = { packages, spans };
    record[handover.name] = { files: made, packages: Object.fromEntries(contents), origin, triplets, listing };
    // The record comes first, so that a later run knows its own files. What a client reads first comes last.
    await held.stage(join(folder, RECORD), Buffer.from(`${JSON.stringify(record)}\n`));
    for (const name of changed)
      if (name === PUBLIC_KEY) await held.stage(join(folder, name), Buffer.from(signer!.publicKey));
      else held.adopt(join(folder, name), join(into, name));
    return true;
  }

  return {
    stageIndex,
    finish() {
      const isWanted = (name: string): boolean => Object.values(record).some((one) => Object.hasOwn(one.files, name));
      for (const [name] of old.filter((one) => !isWanted(one[0]) && isAsMade(one))) fs.unlinkSync(join(folder, name));
      tellClients();
    },
  };
}
