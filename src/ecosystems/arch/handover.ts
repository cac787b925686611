/** What mplayer knows of finished Arch packages. */
import { SIGNATURE_ENDING, UNPACKED, type Handover, type PackageSigner } from '../../contracts/handover.ts';
import { ANSWER } from '../../contracts/inspector.ts';
import { script } from '../../contracts/script.ts';
import { BUNDLED } from '../../package/tree.ts';
import contents from '../contents.sh';
import handover from './handover.sh';

/** The root's own pacman.conf names repositories whose databases it lacks, which would only add warnings. */
const REMOVE = 'pacman --config /dev/null --noconfirm --noprogressbar --remove --nosave -- "$@"';

const UNPACK = `mkdir ${UNPACKED}/files; bsdtar -xpf "$1" -C ${UNPACKED}/files`;

const LIST = "sed -sn '/^%\\(NAME\\|VERSION\\|ARCH\\)%$/{n;p}' /var/lib/pacman/local/*/desc | paste -d ' ' - - -";

export const INSTALLABLE = /\.pkg\.tar(\.(?!sig$)\w+)?$/;

export const signPackages: PackageSigner = (files, sign) =>
  Promise.all(
    files
      .filter(({ name }) => INSTALLABLE.test(name))
      .map(async ({ name, file }) => ({ name: name + SIGNATURE_ENDING, bytes: await sign({ file }, 'binary') })),
  );

/** An application need not depend on the interpreter of each script that its bundled modules were published with. */
function isOnBundledScripts(finding: string): boolean {
  const [, list] = /^[^(]*\(programs \[[^\]]*\] needed in scripts \[([^\]]*)\]\)$/.exec(finding) ?? [];
  return list?.split(', ').every((quoted) => BUNDLED.test(quoted.slice(1))) ?? false;
}

export const pacman: Handover = {
  name: 'pacman',
  linter: {
    name: 'namcap',
    job: { script: script(handover, 'lint "$@"') },
    readsSystem: true,
    weighed: (finding) => (isOnBundledScripts(finding) ? undefined : finding),
    source: /\/PKGBUILD$/,
    error: /^\S+( \(\S+\))? E: /,
  },
  installable: INSTALLABLE,
  unpackJob: (file) => (/\.pkg\.tar(\.\w+)?$/.test(file) ? { script: UNPACK, args: [file] } : undefined),
  functions: handover,
  contentsJob: { script: script(handover, contents) },
  listJob: { script: `${LIST} > ${ANSWER}` },
  independent: 'any',
  purl: (version) => ({ type: 'alpm', version, qualifiers: [] }),
  removeJob: (names) => ({ script: REMOVE, args: names, privileged: true }),
  scriptFailure: /^error: command (failed to execute correctly|terminated by signal).*$/m,
  packageSigner: async () => signPackages,
};
