import { stat } from '../../../../store/files.ts';
import { readKeyring } from '../../keyrings.ts';

/** A keyring's files by their endings. As in Arch's own, NAME-trusted and NAME-revoked may lie beside NAME.gpg. */
export function keyringParts(file: string): Record<string, Buffer> {
  const beside = (ending: string): string => file.replace(/(\.(gpg|asc|pgp))?$/, ending);
  const lists = ['-trusted', '-revoked'].filter((ending) => stat(beside(ending)));
  return {
    '.gpg': readKeyring(file),
    ...Object.fromEntries(lists.map((ending) => [ending, readKeyring(beside(ending))])),
  };
}
