import { REPOSITORY_NAME } from '../../contracts/handover.ts';
import { script } from '../../contracts/script.ts';
import type { Trying } from '../../contracts/trying.ts';
import { addressesIn, firstText } from '../listing.ts';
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
  // A database has its repository's name, which the address need not tell.
  async listRepository(url, _, fetch) {
    const top = url.replace(/\/[^/]+\.db$/, '');
    const names = [REPOSITORY_NAME, ...top.split('/').slice(3).reverse()];
    const found = await firstText(top === url ? names.map((name) => `${top}/${name}.db`) : [url], fetch);
    return found && addressesIn(found.text, /%FILENAME%\n(.+)/g, top);
  },
};
