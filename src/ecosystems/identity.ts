/** What the families share in reading a package file for a repository. */
import { BadTar } from '../../layers/tar/header.ts';
import type { MplayerError } from '../../store/error.ts';
import type { Identity } from '../contracts/repository.ts';
import { badInput } from '../text/read.ts';

/** The limit of a package's description, such as its control file. */
const MAX_DESCRIPTION_BYTES = 4 << 20;

export const unreadable = (file: string, cause: string): MplayerError =>
  badInput(
    file,
    undefined,
    `it cannot be read as a package: ${cause}`,
    'Check that the file is whole, or move it away.',
  );

/** Runs what reads an archive in the package `file`. */
export function inArchive<T>(file: string, read: () => Promise<T>): Promise<T> {
  return read().catch((error: unknown) =>
    Promise.reject(error instanceof BadTar ? unreadable(file, error.why) : error),
  );
}

/** The text of the archive's member that describes the package. */
export async function descriptionIn(file: string, size: number, content: AsyncIterable<Buffer>): Promise<string> {
  if (size > MAX_DESCRIPTION_BYTES) throw unreadable(file, 'its description is over the limit of 4 MiB');
  const pieces: Buffer[] = [];
  for await (const piece of content) pieces.push(piece);
  return Buffer.concat(pieces).toString();
}

const NAME = /^\w[\w@.+-]{0,149}$/;
const FORMS = { name: NAME, source: NAME, version: /^\w[\w.+~^:-]{0,99}$/, architecture: /^\w[\w-]{0,29}$/ };

/** These fields become paths and arguments. */
export function checked(file: string, identity: Identity): Identity {
  for (const [field, form] of Object.entries(FORMS)) {
    const value = identity[field as keyof typeof FORMS];
    if (!form.test(value))
      throw unreadable(file, value ? `"${value.slice(0, 60)}" is no ${field}` : `it has no ${field}`);
  }
  return identity;
}
