/** What mplayer knows of finished .rpm files. */
import type { Job } from '../../../layers/sandbox/job.ts';
import { UNPACKED, type Handover } from '../../contracts/handover.ts';
import { ANSWER } from '../../contracts/inspector.ts';
import { script } from '../../contracts/script.ts';
import { BUNDLED } from '../../package/tree.ts';
import contents from '../contents.sh';
import handover from './handover.sh';

/**
 * Packages are signed after the check, if at all. rpmlint forgets each package before the next, and so takes a
 * development package's links to lead nowhere.
 */
const UNWANTED = ['no-signature', 'no-library-dependency-for'];

/**
 * Debian's rpmlint has openSUSE's policy and no list of licences or words. These are the checks that Fedora's settings
 * switch off, and the one for a hash table that only old loaders read.
 */
const NOT_FEDORAS = [
  ...['invalid-license', 'spelling-error', 'unable to load', 'no-group-tag', 'no-packager-tag', 'no-major-in-name'],
  ...['requires-on-release', 'outside-libdir-files', 'non-versioned-file-in-library-package'],
  ...['executable-in-library-package', 'library-without-ldconfig', 'info-files-without-install-info'],
  ...['(manpage|infopage)-not-compressed bz2 .*\\.gz', '\\S+ /usr/lib/debug/', 'missing-hash-section'],
];

/** These would harm the system, whoever wrote the file. */
const HARMFUL = /^(world-writable|set[ug]id-binary|non-readable|dangling-\S*symlink)$/;

/** A word that the dictionary lacks is mostly a name. What an application bundles stays as it was published. */
function weighed(finding: string): string | undefined {
  const [, tag = '', path = ''] = /^\S+: [EW]: (\S+)(?: \/(.*))?/.exec(finding) ?? [];
  if (tag === 'spelling-error') return finding.replace(': E: ', ': W: ');
  return BUNDLED.test(path) && !HARMFUL.test(tag) ? undefined : finding;
}

const lintJob = (unwanted: string[]): Job => ({
  script: script({ UNWANTED: unwanted.join('|') }, handover, 'lint "$@"'),
});

const UNPACK = `mkdir ${UNPACKED}/files; rpm2archive - < "$1" | tar -xzpC ${UNPACKED}/files`;

export const rpm: Handover = {
  name: 'rpm',
  linter: {
    name: 'rpmlint',
    job: lintJob(UNWANTED),
    standIn: lintJob([...UNWANTED, ...NOT_FEDORAS]),
    weighed,
    source: /\.src\.rpm$/,
    error: /^\S+: E: /,
  },
  installable: /(?<!\.(no)?src)\.rpm$/,
  unpackJob: (file) => (file.endsWith('.rpm') ? { script: UNPACK, args: [file] } : undefined),
  functions: handover,
  contentsJob: { script: script(handover, contents) },
  listJob: { script: `rpm -qa --qf '%{NAME} %{EVR} %{ARCH}\\n' | sed '/^gpg-pubkey /d' > ${ANSWER}` },
  independent: 'noarch',
  purl(whole) {
    const [, epoch, version = whole] = /^(\d+):(.*)$/.exec(whole) ?? [];
    return { type: 'rpm', version, qualifiers: Number(epoch) ? [`epoch=${epoch}`] : [] };
  },
  removeJob: (names) => ({ script: 'rpm --erase --verbose --noplugins -- "$@"', args: names, privileged: true }),
  scriptFailure: /^(warning|error): (%\w+\(.*\) scriptlet failed|lua script failed).*/m,
  packageSigner: async () => (await import('./header.ts')).signRpms,
};
