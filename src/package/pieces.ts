/** The fixed parts of generated scripts. Loading this is cheap, so that a key can hold it. */
import createAccounts from './create-accounts.sh';
import existingAccounts from './existing-accounts.sh';
import ownFirst from './own-first.sh';
import restore from './restore.sh';

const withoutComments = (text: string): string => text.replace(/^[ \t]*(#.*)?\n/gm, '');

export const PIECES = {
  /** Raise it when this folder, or a format's use of it, makes another package of the same files. */
  version: 2,
  createAccounts: withoutComments(createAccounts),
  existingAccounts: withoutComments(existingAccounts),
  ownFirst: withoutComments(ownFirst),
  restore: withoutComments(restore),
};
