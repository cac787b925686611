/**
 * What belongs in a package although its build does not install it. The build only offers such files, among its notes,
 * and the passes choose from them.
 */
import type { Want } from '../../contracts/need.ts';
import type { RunWant } from '../run-time/sightings.ts';
import licences from './licences.sh';
import offer from './offer.sh';

export interface Extras {
  /** Calls of the functions in offer.sh. */
  commands: string;
  /** The programs that those need. */
  wants: Want[];
  /** For a build script that generates pages or completions only when it is asked to. */
  env: Record<string, string>;
  /** The commands that its compiled programs start. */
  started: RunWant[];
}

/** Follows the install. Notes alone would pass for an installed file. */
export const OFFER_EXTRAS = `if [ -n "$(find "$INSTALLED" ! -type d -print -quit)" ]; then (\n${offer}\n${licences}\n) fi`;
