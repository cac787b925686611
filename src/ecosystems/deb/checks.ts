import { MplayerError } from '../../../store/error.ts';
import { stat } from '../../../store/files.ts';
import type { Config } from '../../config/config.ts';
import type { HostCheck } from '../../contracts/ecosystem.ts';

const KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg';

function findKeyring(): string {
  if (stat(KEYRING)) return KEYRING;
  throw new MplayerError('doctor', "Debian's is missing", { hint: 'Install debian-archive-keyring.' });
}

/** Every other key arrives through Debian's archive, so its own must be on the host. */
export function hostChecks(config: Config): HostCheck[] {
  return config.keyrings.debian ? [] : [{ name: 'keyring', test: findKeyring }];
}
