/** What every package that mplayer wraps gets, whatever its format: stripped programs, compressed manuals, its licence. */
import type { Job } from '../../layers/sandbox/job.ts';
import type { Licence } from '../text/licences.ts';

export interface Policy {
  strip: boolean;
  /** The symbols get a package. */
  debug: boolean;
  licence: Licence;
}

/** For `install_licences` in policy.sh. */
export function licenceFiles({ texts, originals }: Licence): NonNullable<Job['files']> {
  return Object.fromEntries(
    Object.entries({ ...texts, ...originals }).map(([name, text]) => [`licence.${name}`, text]),
  );
}

export function policyEnv({ strip, debug }: Policy): Job['env'] {
  return strip && debug ? { DEBUG_PACKAGES: '1' } : {};
}
