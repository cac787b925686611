import { script } from '../../../contracts/script.ts';
import conventions from './conventions.sh';
import type { Stanza } from '../../../text/deb822.ts';

/** Debian's folders and flags for a package. */
export function conventionsFor(stanza?: Stanza): string {
  const forAll = /\ball\b/i.test(stanza?.get('architecture')?.value ?? '');
  return script({ FOR_ALL: forAll ? '1' : '' }, conventions);
}
