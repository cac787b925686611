import { USUAL_CHANNEL } from '../../contracts/repository.ts';
import { script } from '../../contracts/script.ts';
import type { Trying } from '../../contracts/trying.ts';
import { addressesIn, firstText } from '../listing.ts';
import functions from './trying.sh';

const LOCATION = /<location\s[^>]*href=["']([^"']+)["']/g;

export const trying: Trying = {
  functions: { script: script(functions) },
  ending: /(?<!\.(no)?src)\.rpm$/,
  example: 'package.rpm',
  aside: /^usr\/lib\/\.build-id(\/|$)/,
  clash: /file .* conflicts (with file from package|between attempted installs of) .*/,
  spare: /\.rpm(new|save|orig)$/,
  dependsLine: (name) => `Requires: ${name}`,
  enablesUnits: false,
  stopsUnits: true,
  // Fedora's systemd only recommends the bus, which many units need.
  init: ['systemd', 'dbus'],
  async listRepository(top, { type, release }, fetch) {
    const folders = [top, `${top}/rpm/${type}/${release}/${USUAL_CHANNEL}/os`];
    const repomd = await firstText(
      folders.map((folder) => `${folder}/repodata/repomd.xml`),
      fetch,
    );
    const url = folders[repomd?.place ?? 0]!;
    const lists = addressesIn(repomd?.text ?? '', LOCATION, url).filter((one) => /primary\.xml(\.\w{2,3})?$/.test(one));
    const primary = await firstText(lists, fetch);
    return primary && addressesIn(primary.text, LOCATION, url);
  },
};
