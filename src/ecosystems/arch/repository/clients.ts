/** What pacman needs in order to use a site. */
import type { Job } from '../../../../layers/sandbox/job.ts';
import { REPOSITORY, type Access, type Clients, type Listed, type Shelf } from '../../../contracts/repository.ts';
import { script } from '../../../contracts/script.ts';
import { linesOf, shellWord } from '../../../text/words.ts';
import { armouredKeys } from '../../keyrings.ts';
import clients from './clients.sh';
import install from './install.sh';

/**
 * pacman asks for a database and then for its signature, and fails if a publish falls between the two. So clients check
 * each package and not the database, as they do with Arch's own repositories.
 */
const levelFor = (keys: Access['keys']): string => (keys.length > 0 ? 'Required DatabaseNever' : 'Never');

export const sectionOf = (name: string, level: string, server: string): string =>
  linesOf([`[${name}]`, `SigLevel = ${level}`, `Server = ${server}`]);

export function clientsOf({ id, channel }: Shelf, architecture: string): Clients {
  const serverAt = (url: string): string => `${url}/arch/${channel}/$arch`;

  function trialJob(keys: Access['keys'], packages: Listed[]): Job {
    const [level, server] = [keys.length > 0 ? 'Required DatabaseRequired' : 'Never', serverAt(`file://${REPOSITORY}`)];
    const files = {
      'pacman.conf': [
        linesOf(['[options]', `Architecture = ${architecture}`]),
        sectionOf(id, level, server),
        sectionOf(`${id}-debug`, level, `${server}/debug`),
      ].join(''),
      'key.asc': armouredKeys(keys),
      wanted: linesOf(packages.map(({ name, version }) => `${name}=${version}`)),
    };
    return { script: script(clients, 'try_site "$@"'), args: keys.map(({ fingerprint }) => fingerprint), files };
  }

  return {
    sourceText({ url, keys }, keyUrl) {
      const trusting = [
        `# First: curl -fsSL ${shellWord(keyUrl)} | sudo pacman-key --add -`,
        ...keys.map(({ fingerprint }) => `#        sudo pacman-key --lsign-key ${fingerprint}`),
      ];
      const text = linesOf(keys.length > 0 ? trusting : []) + sectionOf(id, levelFor(keys), serverAt(url));
      return { name: `${id}.pacman.conf`, text };
    },
    sourcePlace: '/etc/pacman.conf',
    async setUpPackage(about, { url, keys }, workshop) {
      const [conf, keyring] = [`etc/pacman.d/${id}.conf`, `usr/share/pacman/keyrings/${about.name}`];
      const facts = { pkgname: about.name, pkgbase: about.name, pkgver: `${about.version}-1`, pkgdesc: about.summary };
      const more = { url: `${url}/`, size: 0, arch: 'any', license: 'CC0-1.0', backup: conf };
      const given = {
        '.PKGINFO': linesOf(Object.entries({ ...facts, ...more }).map((fact) => fact.join(' = '))),
        '.INSTALL': script({ KEYRING: `/${keyring}`, INCLUDE: `Include = /${conf}` }, install),
        [conf]: sectionOf(id, levelFor(keys), serverAt(url)),
        ...(keys.length > 0 && {
          [`${keyring}.gpg`]: armouredKeys(keys),
          [`${keyring}-trusted`]: linesOf(keys.map(({ fingerprint }) => `${fingerprint}:4:`)),
        }),
      };
      const job = { script: script(clients, 'pack_set_up') };
      const [bytes] = await workshop({ what: `packing ${about.name}`, job, given, wanted: ['package'] });
      return { name: `${about.name}.pkg.tar.gz`, bytes: bytes! };
    },
    commands: (url, _, wanted) => [
      `curl -fsSLO ${shellWord(url)} && sudo pacman -U ./${url.replace(/.*\//, '')}`,
      `sudo pacman -Syu ${wanted}`,
    ],
    trialJob,
  };
}
