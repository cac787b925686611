import { UNPACKED, type Handover } from '../../../contracts/handover.ts';
import { ANSWER } from '../../../contracts/inspector.ts';
import { script } from '../../../contracts/script.ts';
import offline from '../apt/offline.sh';
import listPaths from '../../list-paths.sh';
import contents from './contents.sh';
import lintScript from './lint.sh';
import repositoryScript from './repository.sh';

const REMOVE = script(offline, 'forbid_daemons; apt_get_offline --allow-remove-essential purge -- "$@"');

const LIST =
  "dpkg-query --show --showformat='${db:Status-Status} ${Package} ${Version} ${Architecture}\\n' | sed -n 's/^installed //p'";

export const deb: Handover = {
  name: 'deb',
  linter: { name: 'lintian', job: { script: script(lintScript) }, source: /\.dsc$/, error: /^E: / },
  installable: /\.d?deb$/,
  companions: /\.(buildinfo|changes)$/,
  unpackJob: (file) =>
    /\.u?d?deb$/.test(file) ? { script: `dpkg-deb --raw-extract "$1" ${UNPACKED}/files`, args: [file] } : undefined,
  contentsJob: { script: script(listPaths, contents) },
  listJob: { script: `${LIST} > ${ANSWER}` },
  independent: 'all',
  purl: (version) => ({ type: 'deb', version, qualifiers: [] }),
  removeJob: (names) => ({ script: REMOVE, args: names, env: { DEBIAN_FRONTEND: 'noninteractive' }, privileged: true }),
  packageSigner: async () => (await import('./sign.ts')).signUpload,
  indexRoot: 'base',
  indexTools: ['apt-utils'],
  indexJob: { script: script(repositoryScript) },
  indexFiles: ['Packages', 'Packages.gz', 'Packages.xz', 'InRelease'],
  signatures: () => [
    { file: 'Release', name: 'InRelease', form: 'clear' },
    { file: 'Release', name: 'Release.gpg', form: 'armor' },
  ],
};
