import { ANSWER } from '../../../contracts/format.ts';
import { PACKAGES } from '../../../contracts/manager.ts';
import { REPOSITORY, REPOSITORY_NAME, UNPACKED, type Handover } from '../../../contracts/handover.ts';

/** The root's own pacman.conf names repositories whose databases it lacks, which would only add warnings. */
const REMOVE = 'pacman --config /dev/null --noconfirm --noprogressbar --remove --nosave -- "$@"';

/**
 * pacman asks for NAME.db, which repo-add makes a link. A database has one version of each name: the newest. Its
 * members get fixed times and a fixed order, so that the same packages give the same file.
 */
const INDEX = `
cd /tmp
repo-add --nocolor --prevent-downgrade ${REPOSITORY_NAME}.db.tar ${PACKAGES}/*
for kind in db files; do
  mkdir $kind && bsdtar -xf ${REPOSITORY_NAME}.$kind.tar -C $kind
  find $kind -exec touch -d @0 {} +
  find $kind -mindepth 1 -printf '%P\\0' | LC_ALL=C sort -z | bsdtar -C $kind --format=gnutar -cnf - --null -T - |
    gzip --no-name > ${REPOSITORY}/${REPOSITORY_NAME}.$kind
done
`;

const UNPACK = `mkdir ${UNPACKED}/files; bsdtar -xpf "$1" -C ${UNPACKED}/files`;

const LIST = "sed -sn '/^%\\(NAME\\|VERSION\\|ARCH\\)%$/{n;p}' /var/lib/pacman/local/*/desc | paste -d ' ' - - -";

export const pacman: Handover = {
  name: 'pacman',
  installable: /\.pkg\.tar(\.(?!sig$)\w+)?$/,
  unpackJob: (file) => (/\.pkg\.tar(\.\w+)?$/.test(file) ? { script: UNPACK, args: [file] } : undefined),
  listJob: { script: `${LIST} > ${ANSWER}` },
  independent: 'any',
  purl: (version) => ({ type: 'alpm', version, qualifiers: [] }),
  removeJob: (names) => ({ script: REMOVE, args: names, privileged: true }),
  scriptFailure: /^error: command (failed to execute correctly|terminated by signal).*$/m,
  indexRoot: 'base',
  indexTools: [],
  indexJob: { script: INDEX },
  signatures: (packages) =>
    [`${REPOSITORY_NAME}.db`, `${REPOSITORY_NAME}.files`, ...packages].map((file) => ({
      file,
      name: `${file}.sig`,
      form: 'binary',
    })),
};
