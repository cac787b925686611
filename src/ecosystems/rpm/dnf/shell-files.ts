import fs from 'node:fs';
import { join } from 'node:path';
import type { Layer } from '../../../../store/store.ts';
import { repositoriesOf, type Vendor } from './setup.ts';

/** Points the root's dnf at the index's repositories. The first two replace the distribution's own files. */
export function shellFiles(index: Layer, { name }: Vendor): Record<string, string | Buffer> {
  const files: Record<string, string | Buffer> = {};
  for (const [number, { repository, url, keys }] of repositoriesOf(index).entries()) {
    const id = [name, 'updates'].includes(repository) ? repository : `mplayer${number}`;
    const paths = keys.map((key) => {
      const path = `etc/pki/rpm-gpg/mplayer-${id}-${key}`;
      files[path] = fs.readFileSync(join(index.path, String(number), key));
      return `file:///${path}`;
    });
    const lines = [
      `[${id}]`,
      `name=${repository}`,
      `baseurl=${url}`,
      `gpgcheck=${Number(keys.length > 0)}`,
      `gpgkey=${paths.join(' ')}`,
    ];
    files[`etc/yum.repos.d/${id === 'updates' ? `${name}-updates` : id}.repo`] = `${lines.join('\n')}\n`;
  }
  return files;
}
