import { REPOSITORY_NAME, UNPACKED, type Handover } from '../../../contracts/handover.ts';
import { ANSWER } from '../../../contracts/inspector.ts';
import { script } from '../../../contracts/script.ts';
import repositoryScript from './repository.sh';

/** The root's own pacman.conf names repositories whose databases it lacks, which would only add warnings. */
const REMOVE = 'pacman --config /dev/null --noconfirm --noprogressbar --remove --nosave -- "$@"';

const UNPACK = `mkdir ${UNPACKED}/files; bsdtar -xpf "$1" -C ${UNPACKED}/files`;

const LIST = "sed -sn '/^%\\(NAME\\|VERSION\\|ARCH\\)%$/{n;p}' /var/lib/pacman/local/*/desc | paste -d ' ' - - -";

export const pacman: Handover = {
  name: 'pacman',
  linter: { name: 'namcap', job: { script: `namcap "$@" > ${ANSWER}` }, error: /^\S+ E: / },
  installable: /\.pkg\.tar(\.(?!sig$)\w+)?$/,
  unpackJob: (file) => (/\.pkg\.tar(\.\w+)?$/.test(file) ? { script: UNPACK, args: [file] } : undefined),
  listJob: { script: `${LIST} > ${ANSWER}` },
  independent: 'any',
  purl: (version) => ({ type: 'alpm', version, qualifiers: [] }),
  removeJob: (names) => ({ script: REMOVE, args: names, privileged: true }),
  scriptFailure: /^error: command (failed to execute correctly|terminated by signal).*$/m,
  indexRoot: 'base',
  indexTools: [],
  indexJob: { script: script(repositoryScript) },
  signatures: (packages) =>
    [`${REPOSITORY_NAME}.db`, `${REPOSITORY_NAME}.files`, ...packages].map((file) => ({
      file,
      name: `${file}.sig`,
      form: 'binary',
    })),
};
