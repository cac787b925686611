import { ANSWER } from '../../../contracts/format.ts';
import { PACKAGES } from '../../../contracts/manager.ts';
import { REPOSITORY, UNPACKED, type Handover } from '../../../contracts/handover.ts';

const REMOVE = `
printf '#!/bin/sh\\nexit 101\\n' > /usr/sbin/policy-rc.d
chmod 755 /usr/sbin/policy-rc.d
apt-get -q --yes --allow-remove-essential -o Dir::Etc::sourcelist=/dev/null -o Dir::Etc::sourceparts=/dev/null \\
  -o Dpkg::Use-Pty=false -o Dpkg::Options::=--force-unsafe-io purge -- "$@"
`;

/** A flat repository: `deb URL ./`. Release is written elsewhere first, or it would list itself. */
const INDEX = `
cd ${PACKAGES}
apt-ftparchive packages . > ${REPOSITORY}/Packages
cd ${REPOSITORY}
gzip --no-name --keep Packages
apt-ftparchive release . > /tmp/Release
mv /tmp/Release .
`;

const LIST =
  "dpkg-query --show --showformat='${db:Status-Status} ${Package} ${Version} ${Architecture}\\n' | sed -n 's/^installed //p'";

export const deb: Handover = {
  name: 'deb',
  installable: /\.d?deb$/,
  companions: /\.(buildinfo|changes)$/,
  unpackJob: (file) =>
    /\.u?d?deb$/.test(file) ? { script: `dpkg-deb --raw-extract "$1" ${UNPACKED}/files`, args: [file] } : undefined,
  listJob: { script: `${LIST} > ${ANSWER}` },
  independent: 'all',
  purl: (version) => ({ type: 'deb', version, qualifiers: [] }),
  removeJob: (names) => ({ script: REMOVE, args: names, env: { DEBIAN_FRONTEND: 'noninteractive' }, privileged: true }),
  indexRoot: 'base',
  indexTools: ['apt-utils'],
  indexJob: { script: INDEX },
  signatures: () => [
    { file: 'Release', name: 'InRelease', form: 'clear' },
    { file: 'Release', name: 'Release.gpg', form: 'armor' },
  ],
};
