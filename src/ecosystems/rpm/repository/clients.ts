/** What dnf needs in order to use a site. */
import { FILES, type Job } from '../../../../layers/sandbox/job.ts';
import { REPOSITORY, type Access, type Clients, type Listed, type Shelf } from '../../../contracts/repository.ts';
import { script } from '../../../contracts/script.ts';
import { linesOf, shellWord, sortedSet } from '../../../text/words.ts';
import { armouredKeys } from '../../keyrings.ts';
import { rpmArchitecture } from '../syntax/target.ts';
import clients from './clients.sh';
import download from './download.py';

/** A shelf's repositories by the kind of package: the folder of each, and the ending of its name. */
export const PARTS = { binary: ['os', ''], debug: ['debug', '-debuginfo'], source: ['source', '-source'] } as const;

export const trustOf = (key: string | false | undefined, checksIndex: boolean): string[] =>
  key ? ['gpgcheck=1', `repo_gpgcheck=${Number(checksIndex)}`, `gpgkey=${key}`] : ['gpgcheck=0'];

/** `folderOf` gives the shelf's folder for a release. */
export function clientsOf({ id, triplet }: Shelf, folderOf: (release: string) => string): Clients {
  const name = `${id}.repo`;

  /**
   * A user's system may be upgraded to a release that the site does not have yet, and dnf must work there.
   * dnf asks for repomd.xml and then for its signature, and fails if a publish falls between the two. So clients check
   * each package and not the index, as they do with Fedora's own repositories.
   */
  function repoFile(url: string, key: string | false, isTrial = false): string {
    const sections = Object.values(PARTS).map(([folder, ending]) =>
      linesOf([
        ...[`[${id}${ending}]`, `name=${id}${ending}`, `baseurl=${url}/${folderOf('$releasever')}/${folder}`],
        ...[`enabled=${Number(isTrial || !ending)}`, `skip_if_unavailable=${Number(!isTrial)}`, 'metadata_expire=6h'],
        ...trustOf(key, isTrial),
      ]),
    );
    return sections.join('\n');
  }

  function trialJob(keys: Access['keys'], packages: Listed[]): Job {
    const own = rpmArchitecture(triplet);
    const binaries = packages.filter(({ kind }) => kind !== 'source');
    const clientOf = ({ architecture }: Listed): string => (architecture === 'noarch' ? own : architecture);
    const architectures = sortedSet([own, ...binaries.map(clientOf)]);
    const wanted = (architecture: string): string[] =>
      binaries
        .filter((one) => clientOf(one) === architecture)
        .map((one) => `${one.name}-${one.version}.${one.architecture}`);
    const files = {
      [name]: repoFile(`file://${REPOSITORY}`, keys.length > 0 && `file://${FILES}/key.asc`, true),
      'key.asc': armouredKeys(keys),
      'download.py': download,
      ...Object.fromEntries(architectures.map((one) => [`wanted.${one}`, linesOf(wanted(one))])),
    };
    return { script: script(clients, 'try_site "$@"'), args: [triplet.release, ...architectures], files };
  }

  return {
    sourceText: ({ url, keys }, keyUrl) => ({ name, text: repoFile(url, keys.length > 0 && keyUrl) }),
    sourcePlace: '/etc/yum.repos.d/',
    async setUpPackage(about, { url, keys }, workshop) {
      const [repo, key] = [`/etc/yum.repos.d/${name}`, `/etc/pki/rpm-gpg/RPM-GPG-KEY-${about.name}`];
      const spec = [
        ...[`Name: ${about.name}`, `Version: ${about.version}`, 'Release: 1', `Summary: ${about.summary}`],
        ...['License: CC0-1.0', 'BuildArch: noarch', '%description', `${about.summary}.`],
        ...['%install', 'cp -R %{_sourcedir}/etc %{buildroot}'],
        ...['%files', `%config(noreplace) ${repo}`, ...(keys.length > 0 ? [key] : [])],
      ];
      const given = {
        spec: linesOf(spec),
        [repo]: repoFile(url, keys.length > 0 && `file://${key}`),
        ...(keys.length > 0 && { [key]: armouredKeys(keys) }),
      };
      const job = { script: script(clients, 'pack_set_up') };
      const [bytes] = await workshop({ what: `packing ${about.name}`, job, given, wanted: ['package'], tools: [] });
      return { name: `${about.name}.rpm`, bytes: bytes! };
    },
    commands: (url, keyUrl, wanted) => [
      `${keyUrl ? `sudo rpm --import ${shellWord(keyUrl)} && ` : ''}sudo dnf install ${shellWord(url)}`,
      `sudo dnf install ${wanted}`,
    ],
    trialJob,
  };
}
