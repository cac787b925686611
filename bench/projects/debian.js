// Says what Debian's packages of a project take from upstream that mplayer's lack. It needs dpkg-deb, readelf, tar and xz.
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { execa } from 'execa';
import { defaultDebianMirror } from '../../src/ecosystems/deb/distributions/debian-mirror.ts';
import { addedByDebian, itemOf, libraryItem } from './items.js';

const filesIn = (folder) =>
  fs
    .readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory())
    .map((entry) => ({ file: join(entry.parentPath, entry.name), isLink: entry.isSymbolicLink() }));

const fieldOf = (stanza, name) => new RegExp(`^${name}: (\\S+)`, 'm').exec(stanza)?.[1];

/** A release of Debian's mirror. What is fetched stays in `cache`. */
export async function debianArchive(release, architecture, cache) {
  const mirror = defaultDebianMirror(['bookworm', 'trixie']);

  async function download(path) {
    const file = join(cache, path);
    if (fs.existsSync(file)) return file;
    await execa('curl', ['-fsSL', '--retry', '3', '--create-dirs', '-o', `${file}.part`, `${mirror}/${path}`]);
    fs.renameSync(`${file}.part`, file);
    return file;
  }

  async function index(path) {
    const { stdout } = await execa('xz', ['-dc', await download(`dists/${release}/main/${path}`)]);
    const stanzas = new Map(stdout.split('\n\n').map((stanza) => [fieldOf(stanza, 'Package'), stanza]));
    return (name) => stanzas.get(name) ?? Promise.reject(new Error(`Debian's ${release} has no package ${name}`));
  }

  const [binary, source] = await Promise.all([`binary-${architecture}/Packages.xz`, 'source/Sources.xz'].map(index));
  return {
    deb: async (name) => download(fieldOf(await binary(name), 'Filename')),
    async packaging(name) {
      const stanza = await source(fieldOf(await binary(name), 'Source') ?? name);
      return download(`${fieldOf(stanza, 'Directory')}/${/\S+\.debian\.tar\.\w+$/m.exec(stanza)[0]}`);
    },
  };
}

/** The programs, manual pages, completions, units and linked libraries of some packages, each with a page's text. */
async function itemsOf(debs, folder) {
  for (const deb of debs) await execa('dpkg-deb', ['--extract', deb, folder]);
  const items = new Map();
  const files = filesIn(folder);
  for (const { file, isLink } of files) {
    const item = itemOf(file.slice(folder.length));
    const isPage = item?.startsWith('manual ') && file.endsWith('.gz') && !isLink;
    if (item) items.set(item, isPage ? `${gunzipSync(fs.readFileSync(file))}` : '');
  }
  const own = new Set(files.map(({ file }) => libraryItem(basename(file))));
  const { stdout } = await execa('find', [folder, '-type', 'f', '-exec', 'readelf', '-d', '{}', '+'], {
    reject: false,
  });
  for (const [, soname] of stdout.matchAll(/\(NEEDED\).*\[(.+)\]/g)) {
    const item = libraryItem(soname);
    if (item && !own.has(item)) items.set(item, '');
  }
  return items;
}

/** `expected` is what Debian takes from upstream, and `missing` what `debs` lack of that. */
export async function compareWithDebian(archive, entry, debs) {
  const scratch = fs.mkdtempSync(join(tmpdir(), 'mplayer-debian-'));
  try {
    const [ours, theirs, packaging] = ['ours', 'theirs', 'packaging'].map((name) =>
      fs.mkdtempSync(join(scratch, name)),
    );
    await execa('tar', ['-xf', await archive.packaging(entry.debian[0]), '-C', packaging]);
    const texts = filesIn(packaging)
      .filter(({ isLink }) => !isLink)
      .map(({ file }) => [file.slice(packaging.length + 1), fs.readFileSync(file, 'latin1')]);
    const added = addedByDebian(new Map(texts));
    const expected = [...(await itemsOf(await Promise.all(entry.debian.map(archive.deb)), theirs))]
      .filter(([item, text]) => !added(item, text) && !entry.except?.[item])
      .map(([item]) => entry.renamed?.[item] ?? item);
    const built = await itemsOf(debs, ours);
    return { expected, missing: expected.filter((item) => !built.has(item)) };
  } finally {
    fs.rmSync(scratch, { recursive: true });
  }
}

/** A package of Debian's own that `debs` depend on, and that would do the job in their place. */
export async function borrowedFromDebian(entry, debs) {
  const show = async (field) => {
    const shown = await Promise.all(debs.map((deb) => execa('dpkg-deb', ['--field', deb, field])));
    return shown.flatMap(({ stdout }) => stdout.split(/[\s,|:]+/));
  };
  const [own, needed] = [await show('Package'), await show('Depends')];
  return entry.debian.find((name) => needed.includes(name) && !own.includes(name));
}
