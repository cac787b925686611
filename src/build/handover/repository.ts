/** Makes an output folder a repository of all the packages of one kind that it holds. */
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { toText } from '../../../layers/tree/entry.ts';
import { canonicalJson } from '../../../layers/work/recipe.ts';
import { scanTree } from '../../../layers/tree/scan.ts';
import { withWork, type Work } from '../../../layers/work/work.ts';
import { digestOf, digestOfFile, type Digest } from '../../../store/digest.ts';
import { MplayerError } from '../../../store/error.ts';
import { listFolder, lstat, stat } from '../../../store/files.ts';
import { PACKAGES } from '../../contracts/manager.ts';
import { OUTPUTS } from '../../ecosystems/index.ts';
import { makeOutputFolder, writeAtomically } from './files.ts';
import { installTask } from '../../roots/install-task.ts';
import type { Platform } from '../../roots/platform.ts';
import { requirementsOf } from '../../roots/request.ts';
import { resolve } from '../../roots/resolve.ts';
import { layersOf, withOnly, type Root } from '../../roots/root.ts';
import type { Steps } from '../../engine/steps.ts';
import { REPOSITORY, type Handover } from '../../contracts/handover.ts';
import { handoverOf, requireInstallable } from './installable.ts';
import { PUBLIC_KEY, RECORD, readRecord, type Indexed } from '../../project/repository-record.ts';
import { deliveredSignature } from './signed.ts';
import type { Signer } from './signer.ts';

export interface RepositoryOptions {
  folder: string;
  /** The names of the triplet's own outputs. */
  names: string[];
  /** One with the base at least. It is asked for only when the index has to be made. */
  root(): Promise<Root>;
  signer?: Signer;
  /** Replace files that mplayer did not write. */
  force: boolean;
}

const digestAt = (path: string): Digest | undefined => (lstat(path)?.isFile() ? digestOfFile(path) : undefined);

async function runIndexer(steps: Steps, work: Work, handover: Handover, given: Root, from: string): Promise<string> {
  const bare = handover.indexRoot === 'tools' ? given.tools! : withOnly(given, 'base');
  const { root, change } = await resolve(steps, bare, { required: requirementsOf(handover.indexTools, '--repo') });
  const below = layersOf(root);
  const tools =
    change.install.length > 0 ? [await steps.step(installTask(steps, root, 'repo-tools', below, change))] : [];
  const stack = await steps.bring([...below, ...tools]);
  steps.emit({ type: 'activity', text: 'indexing the repository' });
  const index = fs.mkdtempSync(join(work.folder, 'index'));
  const binds = [
    { host: from, guest: PACKAGES },
    { host: index, guest: REPOSITORY, writable: true },
  ];
  const { runJob } = await import('../../../layers/sandbox/run-job.ts');
  const { status } = await runJob(work, handover.indexJob, { stack, cpu: root.platform.cpu, binds });
  if (status === 0) return index;
  throw new MplayerError('repo-failed', `Indexing the repository failed with status ${status}`, {
    hint: 'Read the log. Every package file in the output folder is indexed, so move a damaged one away.',
  });
}

/** Puts the new index in place of the old one, and returns its files. */
function replaceIndex(
  { store }: Steps,
  index: string,
  { folder, force }: RepositoryOptions,
  old: Indexed[],
): Indexed['files'] {
  const names = [...scanTree(index)].filter(({ type }) => type === 'file').map(({ path }) => toText(path));
  const files = Object.fromEntries(names.map((name) => [name, digestOfFile(join(index, name))]));
  const wasDelivered = (name: string, digest = digestAt(join(folder, name))): boolean =>
    !!digest && store.wroteOutput(digest, name);
  const isOurs = (name: string): boolean => old.some((known) => Object.hasOwn(known.files, name)) || wasDelivered(name);
  const foreign = names.filter(
    (name) => lstat(join(folder, name)) && !isOurs(name) && digestAt(join(folder, name)) !== files[name],
  );
  if (foreign.length > 0 && !force)
    throw new MplayerError(
      'repo-failed',
      `--repo would replace ${foreign.join(', ')} in ${folder}, which mplayer did not write`,
      { hint: 'Choose another folder with --output, or replace them with --force.' },
    );
  for (const name of names) {
    makeOutputFolder(dirname(join(folder, name)));
    writeAtomically(join(folder, name), (temporary) => {
      fs.copyFileSync(join(index, name), temporary, fs.constants.COPYFILE_EXCL);
      fs.chmodSync(temporary, 0o644);
    });
  }
  return files;
}

/** An index that is right for the folder's packages and the key is left untouched. */
export async function makeRepository(steps: Steps, platform: Platform, options: RepositoryOptions): Promise<void> {
  const { folder, signer } = options;
  const handover = await handoverOf(platform);
  requireInstallable(handover, options.names, '--repo');
  await steps.store.withClaim(`repository ${folder}`, steps.hooks('the repository'), async () => {
    const packages = listFolder(folder).filter(
      (name) => handover.installable.test(name) && stat(join(folder, name))?.isFile(),
    );
    const contents = packages.map((name) => [name, digestOfFile(fs.realpathSync(join(folder, name)))]);
    const inputs = digestOf(canonicalJson([contents, handover.indexJob, signer?.publicKey]));
    const record = readRecord(folder, OUTPUTS);
    const before = record[handover.name];
    const intact = Object.entries(before?.files ?? {}).every(
      ([name, digest]) => digestAt(join(folder, name)) === digest,
    );
    if (before?.inputs === inputs && intact) return;

    const root = await options.root();
    const files = await withWork(steps.store, steps.hooks('the repository'), async (work) => {
      // The indexer sees the packages alone: the folder may hold anything else.
      const copies = fs.mkdtempSync(join(work.folder, 'packages'));
      for (const name of packages)
        fs.copyFileSync(join(folder, name), join(copies, name), fs.constants.COPYFILE_FICLONE);
      const index = await runIndexer(steps, work, handover, root, copies);
      if (signer) {
        for (const { file, name, form } of handover.signatures(packages)) {
          const data = { file: join(packages.includes(file) ? copies : index, file) };
          fs.writeFileSync(
            join(index, name),
            deliveredSignature(steps, signer, data.file, name) ?? (await signer.sign(data, form)),
          );
        }
        fs.writeFileSync(join(index, PUBLIC_KEY), signer.publicKey);
      }
      return replaceIndex(steps, index, options, Object.values(record));
    });
    record[handover.name] = { inputs, files };
    // A signature of the old index would make the new one fail its check.
    for (const [name, digest] of Object.entries(before?.files ?? {})) {
      const wanted = Object.values(record).some((known) => Object.hasOwn(known.files, name));
      if (!wanted && digestAt(join(folder, name)) === digest) fs.unlinkSync(join(folder, name));
    }
    writeAtomically(join(folder, RECORD), (temporary) =>
      fs.writeFileSync(temporary, `${JSON.stringify(record, undefined, 2)}\n`),
    );
  });
}
