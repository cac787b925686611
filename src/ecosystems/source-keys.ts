/** The keys that signed sources and source packages are checked against, besides those that a recipe brings. */
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileContent, type FileContent } from '../../layers/sandbox/job.ts';
import { stat } from '../../store/files.ts';
import type { Config } from '../config/config.ts';
import type { HostPaths } from '../contracts/inspector.ts';
import { usersHome } from '../host.ts';
import { readKeyring } from './keyrings.ts';

export const ADD_A_KEY = 'name its file with `keyring: upstream FILE` in the configuration';

/** Those of the `keyring: upstream` lines, as a job's files `key.NUMBER`, in the form that its tool reads. */
export function configuredKeys({ keyrings }: Config, form: (key: Buffer) => Buffer): Record<string, FileContent> {
  const files = keyrings.upstream ?? [];
  return Object.fromEntries(files.map((file, number) => [`key.${number}`, fileContent(form(readKeyring(file)))]));
}

/** The public keyrings of the user's gpg and gpgv, and those of `more` that exist, as `keyring.NUMBER`. */
export function hostKeyrings(more: string[] = []): HostPaths {
  const { GNUPGHOME } = process.env;
  const folders = GNUPGHOME ? [resolve(GNUPGHOME)] : [homedir(), usersHome()].map((home) => join(home, '.gnupg'));
  const own = folders.flatMap((folder) =>
    ['pubring.kbx', 'pubring.gpg', 'trustedkeys.kbx', 'trustedkeys.gpg'].map((name) => join(folder, name)),
  );
  const files = [...new Set([...own, ...more])].filter((file) => stat(file)?.isFile());
  return Object.fromEntries(files.map((file, number) => [`keyring.${number}`, file]));
}
