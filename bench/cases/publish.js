// One package more in a signed repository. The others have the control files of Debian's own, and no contents.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { encodeEntry, padding } from '../../layers/tar/header.ts';
import { arMember } from '../../test/support/ar.js';
import { aptClient } from '../../test/support/apt-client.js';
import { BOOKWORM, REPO, SHARED_CACHE, configFile, control, scratch, writeFiles } from '../../test/support/harness.js';
import { interleave, ratio, seconds } from '../measure.js';
import { peakMemory, timed } from '../mplayer.js';

process.env.GNUPGHOME = scratch('g');

/** Returns its id. */
function newKey(algorithm) {
  const id = `${algorithm}.${Date.now()}@example.org`;
  timed('gpg', ['--batch', '--passphrase', '', '--quick-generate-key', id, algorithm, 'sign', 'never']);
  return id;
}

export const stopAgent = () => timed('gpgconf', ['--kill', 'gpg-agent']);

function tarOf(files) {
  const members = Object.entries(files).flatMap(([path, bytes]) => [
    encodeEntry({ path, type: 'file', mode: 0o644, uid: 0, gid: 0, mtime: 0, size: bytes.length }),
    bytes,
    Buffer.alloc(padding(bytes.length)),
  ]);
  return gzipSync(Buffer.concat([...members, Buffer.alloc(1024)])).toString('latin1');
}

/** So many packages, spread over the host's lists. Returns their folder and their names. */
function samples(count) {
  const stanzas = execFileSync('apt-cache', ['dumpavail'], { maxBuffer: 2 ** 30, encoding: 'utf8' })
    .split('\n\n')
    .filter((stanza) => /^Architecture: (amd64|all)$/m.test(stanza) && /^Section: [a-z]+$/m.test(stanza));
  assert.ok(stanzas.length >= count, 'The host knows too few packages. Run apt-get update.');
  const [folder, data] = [scratch('samples'), tarOf({})];
  const names = Array.from({ length: count }, (_, place) => {
    const stanza = stanzas[Math.floor((place * stanzas.length) / count)];
    const text = `${stanza.trim()}\n`.replace(/^(Filename|Size|MD5sum|SHA\d+|Description-md5|Tag):.*\n( .*\n)*/gm, '');
    const members = {
      'debian-binary': '2.0\n',
      'control.tar.gz': tarOf({ './control': Buffer.from(text) }),
      'data.tar.gz': data,
    };
    const archive = Object.entries(members).map((member) => arMember(...member));
    fs.writeFileSync(join(folder, `${place}.deb`), `!<arch>\n${archive.join('')}`, 'latin1');
    return `${place}.deb`;
  });
  return { folder, names };
}

/** As dpkg-deb makes it by default. */
function newPackage(name) {
  const fields = { Architecture: 'amd64', Section: 'misc', Priority: 'optional' };
  const tree = writeFiles({
    'DEBIAN/control': control(name, fields),
    [`usr/bin/${name}`]: fs.readFileSync('/usr/bin/gpg'),
  });
  fs.chmodSync(tree, 0o755);
  timed('dpkg-deb', ['--build', tree, `${tree}.deb`]);
  return `${tree}.deb`;
}

const inFolder = (cwd, program, args) => execFileSync(program, args, { cwd, stdio: 'pipe', maxBuffer: 2 ** 30 });

function mplayerSite(key) {
  const folder = scratch('site');
  const places = ['--to', folder, '--config', configFile(''), '--cache-path', SHARED_CACHE];
  const words = (...more) => [join(REPO, 'bin/mplayer.cjs'), 'publish', ...places, ...more];
  const first = [BOOKWORM, '--name', 'bench', '--url', `file://${folder}`, '--sign-key', key, '--no-trial'];
  return {
    folder,
    words,
    fill: ({ folder: cwd, names }) => inFolder(cwd, process.execPath, words(...first, ...names)),
    add: (...more) => assert.match(timed(process.execPath, words(...more)), /^Published/m),
  };
}

function reprepro(key) {
  const conf = `Codename: bookworm\nArchitectures: amd64\nComponents: main\nSignWith: ${key}\n`;
  const folder = writeFiles({ 'conf/distributions': conf });
  const words = ['--silent', '--basedir', folder, '--priority', 'optional', 'includedeb', 'bookworm'];
  return {
    folder,
    fill: ({ folder: cwd, names }) => inFolder(cwd, 'reprepro', [...words, ...names]),
    add: (file) => timed('reprepro', [...words, file]),
  };
}

/** Without the lists of contents and the bzip2 indexes, which take it most of its time. */
function aptly(key) {
  const rootDir = scratch('aptly');
  const config = join(writeFiles({ conf: JSON.stringify({ rootDir, gpgProvider: 'gpg2' }) }), 'conf');
  const run = (...args) => inFolder(rootDir, 'aptly', [`-config=${config}`, ...args]);
  const quick = ['-batch', `-gpg-key=${key}`, '-skip-contents', '-skip-bz2'];
  return {
    folder: join(rootDir, 'public'),
    fill({ folder }) {
      run('repo', 'create', '-distribution=bookworm', 'bench');
      run('repo', 'add', 'bench', folder);
      run('publish', 'repo', ...quick, '-acquire-by-hash', 'bench');
    },
    add: (file) => (run('repo', 'add', 'bench', file), run('publish', 'update', ...quick, 'bookworm')),
  };
}

/** The host's apt checks the signature, and gets the package. */
async function assertServes({ folder }, name, file) {
  const key = join(writeFiles({ 'key.asc': timed('gpg', ['--armor', '--export']) }), 'key.asc');
  const client = aptClient({ 'sources/a.list': `deb [arch=amd64 signed-by=${key}] copy:${folder} bookworm main\n` });
  await client.update();
  assert.deepEqual(await client.fetch(name), fs.readFileSync(file));
}

export async function addingOne(rounds, count, algorithm) {
  const key = newKey(algorithm);
  const [old, sites] = [samples(count), { mplayer: mplayerSite(key), reprepro: reprepro(key), aptly: aptly(key) }];
  const first = {};
  for (const [name, site] of Object.entries(sites))
    first[`${name}, the first ${count}`] = { unit: 's', values: [await seconds(() => site.fill(old))] };

  let file, tried;
  const contenders = {
    mplayer: () => sites.mplayer.add(file, '--no-trial'),
    reprepro: () => sites.reprepro.add(file),
    aptly: () => sites.aptly.add(file),
    "mplayer with apt's trial": () => sites.mplayer.add(tried),
  };
  const series = await interleave(rounds, contenders, (round) => {
    [file, tried] = [newPackage(`added${round}`), newPackage(`tried${round}`)];
  });
  for (const site of Object.values(sites)) await assertServes(site, `added${rounds - 1}`, file);

  const trace = join(scratch('trace'), 'calls');
  timed('strace', [
    '-f',
    '-e',
    'trace=%file',
    '-o',
    trace,
    process.execPath,
    ...sites.mplayer.words(newPackage('traced'), '--no-trial'),
  ]);
  const touched = new Set(fs.readFileSync(trace, 'utf8').match(/\/pool\/[^"]*\.deb/g));
  const value = [...touched].filter((path) => !/\/(traced|bench-repo)\//.test(path)).length;
  assert.ok(touched.size > value);
  return {
    title: `Adding one package to ${count}, signed with ${algorithm}`,
    series: { ...series, ...first },
    ratios: [
      ratio(series, 'aptly', 'mplayer', { atLeast: 2 }),
      ratio(series, 'reprepro', 'mplayer', { atLeast: 1 }),
      { name: 'old packages that it touches', value, atMost: 0 },
    ],
  };
}

export async function largeSite(count) {
  const key = newKey('ed25519');
  const [{ folder, names }, site] = [samples(count), mplayerSite(key)];
  const settings = [BOOKWORM, '--name', 'bench', '--url', `file://${site.folder}`, '--sign-key', key];
  const memoryOf = (args, options) =>
    peakMemory(['publish', '--to', site.folder, ...args], { maxBuffer: 2 ** 30, ...options });
  const filling = await memoryOf([...names, ...settings, '--no-trial'], { cwd: folder });
  const adding = await memoryOf([newPackage('first')]);
  const file = newPackage('second');
  const time = await seconds(() => site.add(file, '--no-trial'));
  await assertServes(site, 'second', file);
  return {
    title: `A site of ${count} packages`,
    series: {
      'adding one': { unit: 's', values: [time] },
      'memory, for all at once': { unit: 'MB', values: [filling] },
    },
    ratios: [{ name: 'memory for adding one, in MB', value: adding, atMost: 300 }],
  };
}
