/** apt's repositories. */
import { dirname, relative } from 'node:path';
import type {
  Index,
  Layout,
  Listed,
  RepositoryFormat,
  Shelf,
  ShelfLayout,
  Signature,
} from '../../../contracts/repository.ts';
import { linesOf, sortedSet } from '../../../text/words.ts';
import { clientsOf } from './clients.ts';
import { compare } from './order.ts';
import { describe, identify } from './read.ts';

const indexAt = (path: string, packages: Listed[]): Index => ({
  kind: 'stanza',
  packages,
  plain: path,
  gzipped: `${path}.gz`,
});

/** `folder` is empty, or ends with a slash. */
function releaseIn(folder: string, fields: string[], more: Signature[] = []): Omit<Layout, 'indexes'> {
  const file = `${folder}Release`;
  return {
    tops(written) {
      const date = new Date(Math.max(...written.map((index) => index.date)));
      const rows = written.flatMap(({ gzipped, sums }) => [
        ` ${sums.plain.sha256} ${sums.plain.size} ${relative(folder, gzipped!).replace(/\.gz$/, '')}`,
        ` ${sums.gzipped.sha256} ${sums.gzipped.size} ${relative(folder, gzipped!)}`,
      ]);
      return { [file]: linesOf([...fields, `Date: ${date.toUTCString().replace('GMT', 'UTC')}`, 'SHA256:', ...rows]) };
    },
    signatures: [...more, { file, name: `${folder}InRelease`, form: 'clear' }],
  };
}

const namedBy = (origin?: string): string[] => (origin ? [`Origin: ${origin}`, `Label: ${origin}`] : []);

/** Their clients get the packages for every processor, although none has been built for them. */
const USUAL_ARCHITECTURES = ['amd64', 'arm64', 'armhf', 'i386', 'ppc64el', 'riscv64', 's390x'];

function onSite(shelf: Shelf): ShelfLayout {
  const { origin, id, triplet, architectures } = shelf;
  const suite = triplet.release + id.slice(origin.length);
  const folder = `dists/${suite}`;
  const others = USUAL_ARCHITECTURES.filter((name) => !architectures.includes(name));

  function indexes(packages: Listed[]): Index[] {
    const those = (kind: Listed['kind'], architecture: string): Listed[] =>
      packages.filter((one) => one.kind === kind && (one.architecture === architecture || one.architecture === 'all'));
    const listOf = (component: string, architecture: string, some: Listed[]): Index =>
      indexAt(`${folder}/${component}/binary-${architecture}/Packages`, some);
    const forAll = those('binary', 'all');
    const all = [
      ...architectures.map((name) => listOf('main', name, those('binary', name))),
      ...architectures.map((name) => listOf('debug', name, those('debug', name))),
      ...others.map((name) => ({ ...listOf('main', name, forAll), plain: undefined })),
      indexAt(`${folder}/main/source/Sources`, those('source', 'source')),
    ];
    return all.map((index) => ({
      ...index,
      lasting: (sha256) => `${dirname(index.gzipped!)}/by-hash/SHA256/${sha256}`,
    }));
  }

  return {
    folder,
    setUpFolder: `${triplet.type}-${triplet.release}`,
    title: `${triplet.type} ${triplet.release}`,
    // Two releases' packages may have one name and other bytes, so each suite has a pool of its own.
    pathOf({ name, version, architecture, kind, source }) {
      const stem = `pool/${suite}/${/^(lib)?./.exec(source)![0]}/${source}/${name}_${version.replace(/^\d+:/, '')}`;
      return kind === 'source' ? `${stem}.dsc` : `${stem}_${architecture}.deb`;
    },
    indexes,
    ...releaseIn(`${folder}/`, [
      ...namedBy(origin),
      ...[
        `Suite: ${suite}`,
        `Codename: ${suite}`,
        `Architectures: ${sortedSet([...architectures, ...others]).join(' ')}`,
      ],
      ...['Components: main debug', 'Acquire-By-Hash: yes'],
    ]),
    ...clientsOf(shelf, suite),
  };
}

export const repository: RepositoryFormat = {
  ending: /\.(d?deb|dsc)$/,
  identify,
  describe,
  compare,
  onSite,
  flat: (origin) => ({
    indexes: (packages) => [indexAt('Packages', packages)],
    hrefOf: (path) => `./${path}`,
    ...releaseIn('', namedBy(origin), [{ file: 'Release', name: 'Release.gpg', form: 'armor' }]),
  }),
  flatSource: (url, key) => `deb [${key ? `signed-by=${key}` : 'trusted=yes'}] ${url} ./`,
  indexFiles: ['Packages', 'Packages.gz', 'Packages.xz', 'InRelease'],
};
