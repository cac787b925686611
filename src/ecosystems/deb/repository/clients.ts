/** What apt needs in order to use a site. */
import { FILES, fileContent, type Job } from '../../../../layers/sandbox/job.ts';
import { REPOSITORY, type Access, type Clients, type Listed, type Shelf } from '../../../contracts/repository.ts';
import { script } from '../../../contracts/script.ts';
import { linesOf, shellWord } from '../../../text/words.ts';
import { armoured, armouredKeys, binaryKeyring } from '../../keyrings.ts';
import clients from './clients.sh';

const keyringOf = (keys: Access['keys']): Buffer => binaryKeyring(Buffer.from(armouredKeys(keys)));

export function clientsOf({ id, triplet, architectures }: Shelf, suite: string): Clients {
  const name = `${id}.sources`;

  /** `signedBy` is the field's value. */
  const stanza = (url: string, signedBy: string | false, types = 'deb', components = 'main'): string =>
    linesOf([
      `Types: ${types}`,
      `URIs: ${url}`,
      `Suites: ${suite}`,
      `Components: ${components}`,
      signedBy ? `Signed-By:${signedBy}` : 'Trusted: yes',
    ]);

  function trialJob(keys: Access['keys'], packages: Listed[]): Job {
    const isSource = ({ kind }: Listed): boolean => kind === 'source';
    const [url, signedBy] = [`copy:${REPOSITORY}`, keys.length > 0 && ` ${FILES}/key.gpg`];
    const files = {
      [name]: [stanza(url, signedBy, 'deb', 'main debug'), stanza(url, signedBy, 'deb-src')].join('\n'),
      'key.gpg': fileContent(keyringOf(keys)),
      options: linesOf([
        `-oAPT::Architecture=${triplet.architecture}`,
        `-oAPT::Architectures=${architectures.join(',')}`,
        '-oDir::Ignore-Files-Silently::=.',
      ]),
      binaries: linesOf(
        packages.filter((one) => !isSource(one)).map((one) => `${one.name}:${one.architecture}=${one.version}`),
      ),
      sources: linesOf(packages.filter(isSource).map((one) => `${one.name}=${one.version}`)),
    };
    return { script: script(clients, 'try_site'), files };
  }

  return {
    // From apt 2.4, the key may stand in the file itself. One block holds all the keys.
    sourceText({ url, keys }) {
      const block = armoured(keyringOf(keys)).toString().trimEnd();
      return { name, text: stanza(url, keys.length > 0 && `\n${block.replace(/^$/m, '.').replace(/^/gm, ' ')}`) };
    },
    sourcePlace: '/etc/apt/sources.list.d/',
    // The key is a conffile as well: a source that stayed behind without it would fail every update.
    async setUpPackage(about, { url, keys }, workshop) {
      const keyring = `/etc/apt/keyrings/${about.name}.gpg`;
      const conffiles = {
        [`/etc/apt/sources.list.d/${name}`]: stanza(url, keys.length > 0 && ` ${keyring}`),
        ...(keys.length > 0 && { [keyring]: keyringOf(keys) }),
      };
      const control = [
        ...[`Package: ${about.name}`, `Version: ${about.version}`, 'Architecture: all', `Maintainer: ${id}`],
        ...['Section: misc', 'Priority: optional', `Homepage: ${url}/`],
        ...(url.startsWith('https:') ? ['Depends: ca-certificates'] : []),
        `Description: ${about.summary}`,
      ];
      const given = {
        ...conffiles,
        'DEBIAN/control': linesOf(control),
        'DEBIAN/conffiles': linesOf(Object.keys(conffiles)),
      };
      const job = { script: script(clients, 'pack_set_up') };
      const [bytes] = await workshop({ what: `packing ${about.name}`, job, given, wanted: ['package'] });
      return { name: `${about.name}.deb`, bytes: bytes! };
    },
    commands: (url, _, wanted) => [
      `curl -fsSLO ${shellWord(url)} && sudo apt install ./${url.replace(/.*\//, '')}`,
      `sudo apt update && sudo apt install ${wanted}`,
    ],
    trialJob,
  };
}
