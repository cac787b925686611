import { REPOSITORY, UNPACKED, type Handover } from '../../../contracts/handover.ts';
import { ANSWER } from '../../../contracts/inspector.ts';
import { PACKAGES } from '../../../contracts/manager.ts';
import { script } from '../../../contracts/script.ts';
import listPaths from '../../list-paths.sh';
import contents from './contents.sh';
import lintScript from './lint.sh';

/** Every dnf reads gzip. The times in repomd.xml would be those of the day. */
const INDEX = `
createrepo_c --simple-md-filenames --no-database --general-compress-type gz --revision 1 --set-timestamp-to-revision \\
  --outputdir ${REPOSITORY} ${PACKAGES}
`;

const UNPACK = `mkdir ${UNPACKED}/files; rpm2archive - < "$1" | tar -xzpC ${UNPACKED}/files`;

export const rpm: Handover = {
  name: 'rpm',
  linter: {
    name: 'rpmlint',
    job: { script: script(lintScript) },
    standIn: { script: script({ ELSEWHERE: '1' }, lintScript) },
    source: /\.src\.rpm$/,
    error: /^\S+: E: /,
  },
  installable: /(?<!\.(no)?src)\.rpm$/,
  unpackJob: (file) => (file.endsWith('.rpm') ? { script: UNPACK, args: [file] } : undefined),
  contentsJob: { script: script(listPaths, contents) },
  listJob: { script: `rpm -qa --qf '%{NAME} %{EVR} %{ARCH}\\n' | sed '/^gpg-pubkey /d' > ${ANSWER}` },
  independent: 'noarch',
  purl(whole) {
    const [, epoch, version = whole] = /^(\d+):(.*)$/.exec(whole) ?? [];
    return { type: 'rpm', version, qualifiers: Number(epoch) ? [`epoch=${epoch}`] : [] };
  },
  removeJob: (names) => ({ script: 'rpm --erase --verbose --noplugins -- "$@"', args: names, privileged: true }),
  scriptFailure: /^(warning|error): (%\w+\(.*\) scriptlet failed|lua script failed).*/m,
  packageSigner: async () => (await import('./sign.ts')).signRpms,
  indexRoot: 'tools',
  indexTools: ['createrepo-c'],
  indexJob: { script: INDEX },
  indexFiles: ['repodata/repomd.xml'],
  signatures: () => [{ file: 'repodata/repomd.xml', name: 'repodata/repomd.xml.asc', form: 'armor' }],
};
