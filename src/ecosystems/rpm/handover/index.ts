import { PACKAGES } from '../../../contracts/manager.ts';
import { REPOSITORY, type Handover } from '../../../contracts/handover.ts';

/** Every dnf reads gzip. The times in repomd.xml would be those of the day. */
const INDEX = `
createrepo_c --simple-md-filenames --no-database --general-compress-type gz --revision 1 --set-timestamp-to-revision \\
  --outputdir ${REPOSITORY} ${PACKAGES}
`;

export const rpm: Handover = {
  removeJob: (names) => ({ script: 'rpm --erase --verbose --noplugins -- "$@"', args: names, privileged: true }),
  scriptFailure: /^(warning|error): (%\w+\(.*\) scriptlet failed|lua script failed).*/m,
  indexRoot: 'tools',
  indexTools: ['createrepo-c'],
  indexJob: { script: INDEX },
  signatures: () => [{ file: 'repodata/repomd.xml', name: 'repodata/repomd.xml.asc', form: 'armor' }],
};
