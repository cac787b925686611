/**
 * Whose signatures count. Arch signs packages and not databases, and a packager counts when three of the main keys
 * vouch for them. The tools root's keys, or the configured ones, check the release's own keyring package. That
 * package then decides for all the others, so a packager who is newer than the tools root is known too.
 */
import fs from 'node:fs';
import { join } from 'node:path';
import pLimit from 'p-limit';
import { fileContent, type FileContent } from '../../../../layers/sandbox/job.ts';
import { keyOf, recipeOf } from '../../../../layers/work/recipe.ts';
import { digestOfFile } from '../../../../store/digest.ts';
import { MplayerError } from '../../../../store/error.ts';
import { readTextIfPresent, stat } from '../../../../store/files.ts';
import type { Layer } from '../../../../store/store.ts';
import type { ManagerWork, Origin, Package, StagedPackage } from '../../../contracts/manager.ts';
import { script } from '../../../contracts/script.ts';
import { someOf } from '../../../text/words.ts';
import { fetchTo, newFolder, succeeds } from '../../manager-jobs.ts';
import keysScript from './keys.sh';
import { keyringParts, type PacmanSetup } from './setup.ts';

export function badSignature(what: string): MplayerError {
  return new MplayerError('bad-signature', `No trusted key has signed ${what}, so it is refused`, {
    hint: `Check the mirror. \`mplayer update\` fetches newer keys, and \`keyring: arch FILE\` names others.`,
  });
}

function keyringFiles({ keyrings, extras }: PacmanSetup): Record<string, FileContent> {
  const named = [
    ...keyrings.map((file, number) => [`shared${number}`, file] as const),
    ...extras.flatMap(({ name, keyring }) => (keyring ? [[`own-${name}`, keyring] as const] : [])),
  ];
  return Object.fromEntries(
    named.flatMap(([name, file]) =>
      Object.entries(keyringParts(file)).map(([ending, bytes]) => [name + ending, fileContent(bytes)]),
    ),
  );
}

/** Whether the tools root's keys count. Configured ones replace them, unless they may be there for an extra repository. */
function usesVendorKeys({ triplet, vendor, keyrings, extras }: PacmanSetup): boolean {
  if (vendor.keyring === 'archlinux')
    return keyrings.length === 0 || extras.some(({ server, keyring, unsigned }) => server && !keyring && !unsigned);
  if (keyrings.length > 0) return false;
  throw new MplayerError('no-keyring', `The tools root has no keys for ${triplet.type} on ${triplet.architecture}`, {
    hint: `Get ${vendor.keyring}.gpg from a source that you trust, and name it with \`keyring: ${triplet.type} FILE\`.`,
  });
}

interface KeySource {
  /** Holds the keyring package as `package` and `package.sig`, if the release has one. */
  folder: string;
  /** That package's file name. */
  name?: string;
  /** The day that the mirror shows. */
  day?: string;
}

/** Fills the index's folder of keys for these repositories, and checks the databases that are signed. */
export async function writeKeys(
  work: ManagerWork,
  setup: PacmanSetup,
  { folder, name, day }: KeySource,
  index: string,
  repositories: string[],
): Promise<void> {
  const time = day ? String(Date.parse(day.replaceAll('/', '-')) / 1000 + 86_400) : '';
  const args = [setup.vendor.keyring, usesVendorKeys(setup) ? 'vendor' : '', time];
  const job = { script: script(keysScript, 'choose_keys "$@"'), args, files: keyringFiles(setup) };
  if (!(await succeeds(work, job, { output: folder, index }))) {
    if (!stat(join(folder, 'refused')))
      throw new MplayerError('index-failed', 'Cannot read the keyrings', { hint: 'Read the log.' });
    throw badSignature(fs.readFileSync(join(folder, 'refused'), 'utf8').trim() || name!);
  }
  if (stat(join(folder, 'retired')))
    work.warn(`${name} is accepted although its signer is no longer trusted: the release is older than the keys`);
  fs.mkdirSync(join(index, 'keys'));
  for (const repository of repositories) {
    const own = join(folder, `own-${repository}.gpg`);
    fs.copyFileSync(stat(own) ? own : join(folder, 'shared.gpg'), join(index, `keys/${repository}.gpg`));
  }
}

const label = ({ name, version }: Package): string => `${name} ${version}`;

/** Checks stored packages against the signatures that lie beside them on the mirror. A pass is remembered. */
export async function authenticate(
  work: ManagerWork,
  index: Layer,
  packages: StagedPackage[],
  locate: (origin: Origin) => string[],
): Promise<void> {
  const keyrings = new Map<string, string | undefined>();
  const unchecked = packages.flatMap((item) => {
    if (!item.origin) return [];
    const file = join(index.path, `keys/${item.origin.repository}.gpg`);
    if (!keyrings.has(file)) keyrings.set(file, stat(file) && digestOfFile(file));
    const memo = keyOf(recipeOf('signature', [], { keys: keyrings.get(file), label: label(item), file: item.sha256 }));
    return keyrings.get(file) && !work.store.memo(memo) ? [{ ...item, origin: item.origin, memo }] : [];
  });
  if (unchecked.length === 0) return;
  if (work.offline) {
    throw new MplayerError(
      'offline',
      `Missing from the store, and --offline forbids fetching them: the signatures of ${someOf(unchecked.map(label))}`,
      { hint: 'Run `mplayer lock` once with the network.' },
    );
  }

  const folder = newFolder(work);
  const connections = pLimit(8);
  const fetchSignature = async (item: (typeof unchecked)[number], number: number): Promise<void> => {
    fs.linkSync(item.file, join(folder, String(number)));
    for (const url of locate(item.origin))
      if (await fetchTo(work, `${url}.sig`, join(folder, `${number}.sig`), 1 << 16)) return;
    throw new MplayerError('package-gone', `The mirror has no signature for ${label(item)}, so it is refused`, {
      hint: 'Try another mirror. A repository of your own that is not signed needs trusted=yes in its line.',
    });
  };
  const fetches = unchecked.map((item, number) => connections(fetchSignature, item, number));
  await Promise.allSettled(fetches);
  await Promise.all(fetches);

  const args = unchecked.flatMap(({ origin, name, version }) => [origin.repository, name, version]);
  if (
    !(await succeeds(
      work,
      { script: script(keysScript, 'authenticate "$@"'), args },
      { output: folder, index: index.path },
    ))
  )
    throw new MplayerError('bad-signature', 'The signatures could not be checked', { hint: 'Read the log.' });
  const refused = readTextIfPresent(join(folder, 'refused'))?.trim().split('\n');
  if (refused) throw badSignature(someOf(refused.map((number) => label(unchecked[Number(number)]!))));
  work.store.transaction(() => unchecked.forEach(({ memo }) => work.store.putMemo(memo, true)));
}
