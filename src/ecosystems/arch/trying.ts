import { REPOSITORY_NAME, USUAL_CHANNEL } from '../../contracts/repository.ts';
import { script } from '../../contracts/script.ts';
import type { Trying } from '../../contracts/trying.ts';
import { SITE_RECORD } from '../../project/repository-record.ts';
import { addressesIn, firstText } from '../listing.ts';
import { carchOf } from './syntax/makepkg.ts';
import functions from './trying.sh';

export const trying: Trying = {
  functions: { script: script(functions), files: { 'pacman.conf': '[options]\nSigLevel = Never\n' } },
  ending: /\.pkg\.tar(\.(?!sig$)\w+)?$/,
  example: 'package.pkg.tar',
  aside: /^\.[A-Z]+$/,
  clash: /\S+ exists in filesystem.*/,
  spare: /\.pac(new|save)(\.\d+)?$/,
  dependsLine: (name) => `depends+=(${name})`,
  enablesUnits: false,
  stopsUnits: false,
  init: ['systemd'],
  // A database has its repository's name, which the address need not tell. A site's record does.
  async listRepository(url, triplet, fetch) {
    const site = url.endsWith('.db') ? undefined : await firstText([`${url}/${SITE_RECORD}`], fetch);
    const name = site && /"name": "([\w.+-]+)"/.exec(site.text)?.[1];
    const database = name ? `${url}/arch/${USUAL_CHANNEL}/${carchOf(triplet)}/${name}.db` : url;
    const top = database.replace(/\/[^/]+\.db$/, '');
    const names = [REPOSITORY_NAME, ...top.split('/').slice(3).reverse()];
    const found = await firstText(top === url ? names.map((one) => `${top}/${one}.db`) : [database], fetch);
    return found && addressesIn(found.text, /%FILENAME%\n(.+)/g, top);
  },
};
