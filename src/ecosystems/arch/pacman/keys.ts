/**
 * Whose signatures count. Arch signs packages and not databases, and a packager counts when three of the main keys
 * vouch for them. The tools root's keys, or the configured ones, check the release's own keyring package. That
 * package then decides for all the others, so a packager who is newer than the tools root is known too.
 */
import fs from 'node:fs';
import { join } from 'node:path';
import { fileContent, type FileContent } from '../../../../layers/sandbox/job.ts';
import type { Work } from '../../../../layers/work/work.ts';
import { MplayerError } from '../../../../store/error.ts';
import { stat } from '../../../../store/files.ts';
import { INDEX, type ManagerContext } from '../../../contracts/manager.ts';
import { script } from '../../../contracts/script.ts';
import { runTools } from '../../manager-jobs.ts';
import { keyringParts } from './keyring-parts.ts';
import keysScript from './keys.sh';
import type { PacmanSetup } from './setup.ts';
import signedBy from './signed-by.sh';

const SCRIPT = script(signedBy, keysScript);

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

export interface KeySource {
  /** Holds the keyring package as `package` and `package.sig`, if the release has one. */
  folder: string;
  /** That package's file name. */
  name?: string;
  /** The day that the mirror shows. */
  day?: string;
}

/** Fills the index's folder of keys for these repositories, and checks the databases that are signed. */
export async function writeKeys(
  work: Work,
  context: ManagerContext,
  setup: PacmanSetup,
  { folder, name, day }: KeySource,
  index: string,
  repositories: string[],
): Promise<void> {
  const time = day ? String(Date.parse(day.replaceAll('/', '-')) / 1000 + 86_400) : '';
  const args = [setup.vendor.keyring, usesVendorKeys(setup) ? 'vendor' : '', time];
  const job = { script: SCRIPT, args, files: keyringFiles(setup) };
  if (!(await runTools(work, context, job, folder, { binds: [{ host: index, guest: INDEX }] }))) {
    if (!stat(join(folder, 'refused')))
      throw new MplayerError('index-failed', 'Cannot read the keyrings', { hint: 'Read the log.' });
    throw badSignature(fs.readFileSync(join(folder, 'refused'), 'utf8').trim() || name!);
  }
  if (stat(join(folder, 'retired')))
    context.warn(`${name} is accepted although its signer is no longer trusted: the release is older than the keys`);
  fs.mkdirSync(join(index, 'keys'));
  for (const repository of repositories) {
    const own = join(folder, `own-${repository}.gpg`);
    fs.copyFileSync(stat(own) ? own : join(folder, 'shared.gpg'), join(index, `keys/${repository}.gpg`));
  }
}
