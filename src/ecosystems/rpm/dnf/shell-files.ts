import fs from 'node:fs';
import { join } from 'node:path';
import type { Layer } from '../../../../store/store.ts';
import { isOwn, repositoriesOf, type Vendor } from './setup.ts';

/** Points the root's dnf at the index's repositories. The release's own replace the files that its packages brought. */
export function shellFiles(index: Layer, vendor: Vendor): Record<string, string | Buffer> {
  const files: Record<string, string | Buffer> = {};
  for (const [number, { repository, url, keys }] of repositoriesOf(index).entries()) {
    const other = `mplayer${number}`;
    const { file, id } = isOwn(vendor, repository) ? vendor.definition(repository) : { file: other, id: other };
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
    const path = `etc/yum.repos.d/${file}.repo`;
    files[path] = `${String(files[path] ?? '')}${lines.join('\n')}\n`;
  }
  return files;
}
