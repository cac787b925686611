// Has npm fetch the items of a list, and copies each out of npm's cache into a folder.
const { execFileSync, spawnSync } = require('child_process');
const { createHash } = require('crypto');
const fs = require('fs');
const { dirname } = require('path');

const [list, output] = process.argv.slice(2);
const wanted = JSON.parse(fs.readFileSync(list, 'utf8'));
const npm = (words, options) => String(execFileSync('npm', words, options)).trim();
const settings = JSON.parse(npm(['config', 'list', '--json']));
const usual = npm(['config', 'get', 'registry', '--userconfig=/dev/null'], {
  cwd: '/',
  env: { PATH: process.env.PATH },
});

/** As in an install, the user's registry takes the place of the usual one. */
function addressOf({ name, version, url }) {
  if (url && !url.startsWith(usual)) return url;
  const registry = (settings[`${name.split('/')[0]}:registry`] || settings.registry).replace(/\/*$/, '/');
  return registry + (url ? url.slice(usual.length) : `${name}/-/${name.replace(/.*\//, '')}-${version}.tgz`);
}

const filesIn = (folder) =>
  fs
    .readdirSync(folder, { withFileTypes: true })
    .flatMap((entry) => (entry.isDirectory() ? filesIn(`${folder}/${entry.name}`) : `${folder}/${entry.name}`));
const sumOf = (bytes, kind) => `${kind}:${createHash(kind).update(bytes).digest('hex')}`;

let runs = 0;

/** Returns the archives that have arrived, and what npm has said if it has failed. */
function fetch(specs) {
  const cache = `/tmp/cache${runs++}`;
  const words = ['cache', 'add', `--cache=${cache}`, '--prefer-offline', '--ignore-scripts', '--', ...specs];
  const { status, stderr } = spawnSync('npm', words, { encoding: 'utf8', maxBuffer: 1 << 26 });
  const folder = `${cache}/_cacache/content-v2`;
  const all = fs.existsSync(folder) ? filesIn(folder) : [];
  return { files: all.filter((file) => fs.readFileSync(file)[0] === 0x1f), said: status === 0 ? undefined : stderr };
}

function keep(item, file) {
  fs.mkdirSync(dirname(`${output}/${item.path}`), { recursive: true });
  fs.copyFileSync(file, `${output}/${item.path}`);
}

/** Returns the items that did not come, and npm's words. */
function fetchAll(items, specOf) {
  const { files, said } = fetch(items.map(specOf));
  const sums = new Map();
  for (const file of files)
    for (const kind of ['sha512', 'sha256', 'sha1']) sums.set(sumOf(fs.readFileSync(file), kind), file);
  for (const item of items) if (sums.has(item.sum)) keep(item, sums.get(item.sum));
  return { left: items.filter(({ sum }) => !sums.has(sum)), said };
}

function fail(said) {
  console.error(said);
  process.exit(1);
}

// An address spares the registry's list of versions, but not every registry has the usual addresses.
const byName = (item) => (item.url ? addressOf(item) : `${item.name}@${item.version}`);
const singles = wanted.filter(({ sum }) => !sum);
const summed = wanted.filter(({ sum }) => sum);
for (let start = 0; start < summed.length; start += 250) {
  let { left, said } = fetchAll(summed.slice(start, start + 250), addressOf);
  if (said && /\bE40[04]\b/.test(said) && left.length > 0) ({ left, said } = fetchAll(left, byName));
  if (said && left.length > 0) fail(said);
  singles.push(...left);
}
// The host checks each, and tells of a wrong one.
for (const item of singles) {
  const { files, said } = fetch([byName(item)]);
  if (files.length !== 1) fail(said || `npm error ${item.name} ${item.version} is no archive`);
  keep(item, files[0]);
}
