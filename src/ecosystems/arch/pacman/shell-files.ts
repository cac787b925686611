import fs from 'node:fs';
import { join } from 'node:path';
import { stat } from '../../../../store/files.ts';
import { repositoriesIn } from './setup.ts';

/**
 * Lets pacman install from a shell. Its keyring holds exactly the keys that count, so TrustAll trusts no other, and no
 * private key is needed. CheckSpace, DownloadUser and pacman's sandbox do not work in a container.
 */
export function shellFiles(architecture: string, index: { path: string }): Record<string, string | Buffer> {
  const files: Record<string, string | Buffer> = {};
  const keys = new Map<string, Buffer>();
  let conf = `[options]\nArchitecture = ${architecture}\nDisableSandbox\nLocalFileSigLevel = Optional TrustAll\n`;
  for (const { name, url } of repositoriesIn(index)) {
    const keyring = join(index.path, `keys/${name}.gpg`);
    const bytes = stat(keyring) && fs.readFileSync(keyring);
    if (bytes) keys.set(bytes.toString('base64'), bytes);
    conf += `\n[${name}]\nServer = ${url}\nSigLevel = ${bytes ? 'Required DatabaseOptional TrustAll' : 'Never'}\n`;
    files[`var/lib/pacman/sync/${name}.db`] = fs.readFileSync(join(index.path, `sync/${name}.db`));
  }
  return {
    ...files,
    'etc/pacman.conf': conf,
    'etc/pacman.d/gnupg/pubring.gpg': Buffer.concat([...keys.values()]),
    'etc/pacman.d/gnupg/trustdb.gpg': '',
    'etc/pacman.d/gnupg/gpg.conf': 'no-permission-warning\n',
  };
}
