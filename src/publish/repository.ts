/** Keeps an output folder a repository of all the packages of one kind that it holds. */
import fs from 'node:fs';
import { join } from 'node:path';
import { toText } from '../../layers/tree/entry.ts';
import { scanTree } from '../../layers/tree/scan.ts';
import { canonicalJson } from '../../layers/work/recipe.ts';
import type { Work } from '../../layers/work/work.ts';
import { digestOf, digestOfFile, type Digest } from '../../store/digest.ts';
import { MplayerError } from '../../store/error.ts';
import { listFolder, lstat, readTextIfPresent, stat } from '../../store/files.ts';
import { handoverOf, requireInstallable } from '../check/packages.ts';
import { REPOSITORY, type Handover } from '../contracts/handover.ts';
import { PACKAGES } from '../contracts/manager.ts';
import { OUTPUTS } from '../ecosystems/index.ts';
import type { Steps } from '../engine/steps.ts';
import { PUBLIC_KEY, RECORD, readRecord } from '../project/repository-record.ts';
import { digestAt } from '../roots/host-files.ts';
import { installTask } from '../roots/install-task.ts';
import { runIn } from '../roots/job.ts';
import { layersOf, withOnly, type Platform, type Root } from '../roots/root.ts';
import { requirementsOf } from '../roots/request.ts';
import { resolve } from '../roots/resolve.ts';
import { someOf } from '../text/words.ts';
import type { OutputFolder } from './folder.ts';
import { deliveredSignature } from './signed.ts';
import type { Signer } from './signer.ts';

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
  /** Once the new one is in place, removes the files that only the old one had. */
  dropOldIndex(): void;
}

interface Indexing {
  steps: Steps;
  handover: Handover;
  signer?: Signer;
  /** The file for each name. */
  packages: Map<string, string>;
}

/** Returns a folder with the index and its signatures. */
async function makeIndex({ steps, handover, signer, packages }: Indexing, given: Root, work: Work): Promise<string> {
  // The indexer sees the packages alone: the folder may hold anything else.
  const copies = fs.mkdtempSync(join(work.folder, 'packages'));
  for (const [name, file] of packages) fs.copyFileSync(file, join(copies, name), fs.constants.COPYFILE_FICLONE);
  const bare = handover.indexRoot === 'tools' ? given.tools! : withOnly(given, 'base');
  const { root, change } = await resolve(steps, bare, { required: requirementsOf(handover.indexTools, '--repo') });
  const below = layersOf(root);
  const tools =
    change.install.length > 0 ? [await steps.step(installTask(steps, root, 'repo-tools', below, change))] : [];
  steps.activity('indexing the repository');
  const index = fs.mkdtempSync(join(work.folder, 'index'));
  const binds = [
    { host: copies, guest: PACKAGES },
    { host: index, guest: REPOSITORY, writable: true },
  ];
  const { status } = await runIn(steps, work, root, handover.indexJob, { above: tools, binds });
  if (status !== 0)
    throw new MplayerError('repo-failed', `Indexing the repository failed with status ${status}`, {
      hint: 'Read the log. Every package file in the output folder is indexed, so move a damaged one away.',
    });
  if (!signer) return index;
  for (const { file, name, form } of handover.signatures([...packages.keys()])) {
    const data = { file: join(packages.has(file) ? copies : index, file) };
    const signature = deliveredSignature(steps, signer, data.file, name) ?? (await signer.sign(data, form));
    fs.writeFileSync(join(index, name), signature);
  }
  fs.writeFileSync(join(index, PUBLIC_KEY), signer.publicKey);
  return index;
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
function checkOthersIndex(steps: Steps, folder: string, handover: Handover, options: Options): void {
  const index = handover.indexFiles.find((name) => stat(join(folder, name))?.isFile());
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
  const handover = await handoverOf(platform);
  if (options.repository) requireInstallable(handover, options.names, '--repo');
  const record = readRecord(folder, OUTPUTS);
  const before = record[handover.name];
  if (!before) checkOthersIndex(steps, folder, handover, options);
  if (!before && !options.repository) return undefined;

  const coming = files.filter(({ name }) => handover.installable.test(name));
  const present = listFolder(folder)
    .filter((name) => handover.installable.test(name) && stat(join(folder, name))?.isFile())
    .map((name) => ({ name, file: fs.realpathSync(join(folder, name)) }))
    .map((one) => ({ ...one, digest: digestAt(steps, one.file)! }));
  const all = [...new Map([...present, ...coming].map((one) => [one.name, one])).values()];
  const contents = all.map(({ name, digest }) => [name, digest] as const).sort(([a], [b]) => (a < b ? -1 : 1));
  const signatures = handover.signatures([]).flatMap(({ name }) => (lstat(join(folder, name)) ? name : []));
  const key = signer?.publicKey ?? (signatures.length > 0 ? readTextIfPresent(join(folder, PUBLIC_KEY)) : undefined);
  const inputs = digestOf(canonicalJson([contents, handover.indexJob, key]));
  const isAsMade = ([name, digest]: [string, Digest]): boolean => digestAt(steps, join(folder, name)) === digest;
  const old = Object.entries(before?.files ?? {});
  if (before?.inputs === inputs && old.every(isAsMade)) return { stageIndex: async () => false, dropOldIndex() {} };

  if (signatures.length > 0 && (before ?? !force)) await requireSameKey(folder, signatures, options);
  const indexed =
    before?.packages ?? Object.fromEntries(before ? present.map(({ name, digest }) => [name, digest]) : []);
  const altered = all.filter(({ name, digest }) => (indexed[name] ?? digest) !== digest);
  refuseOtherBytes(folder, altered, options);

  async function stage(index: string): Promise<void> {
    const names = [...scanTree(index)].filter(({ type }) => type === 'file').map(({ path }) => toText(path));
    const made = names.map((name): [string, Digest] => [name, digestOfFile(join(index, name))]);
    const changed = made.filter((one) => !isAsMade(one)).map(([name]) => name);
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
    record[handover.name] = { inputs, files: Object.fromEntries(made), packages: Object.fromEntries(contents) };
    // The record comes first, so that a later run knows its own files. What a client reads first comes last.
    await held.stage(join(folder, RECORD), Buffer.from(`${JSON.stringify(record, undefined, 2)}\n`));
    const last = handover.signatures([]).flatMap(({ file, name }) => [file, name]);
    for (const name of changed.sort((a, b) => last.indexOf(a) - last.indexOf(b)))
      await held.stage(join(folder, name), join(index, name));
  }

  return {
    async stageIndex(rootOf) {
      if (!options.repository) steps.notice(`${folder} is a repository, so its index is renewed`);
      const [root, packages] = [await rootOf(), new Map(all.map(({ name, file }) => [name, file]))];
      await steps.withWork('the repository', async (work) =>
        stage(await makeIndex({ steps, handover, signer, packages }, root, work)),
      );
      return true;
    },
    dropOldIndex() {
      const isWanted = (name: string): boolean => Object.values(record).some((one) => Object.hasOwn(one.files, name));
      for (const [name] of old.filter((one) => !isWanted(one[0]) && isAsMade(one))) fs.unlinkSync(join(folder, name));
    },
  };
}
