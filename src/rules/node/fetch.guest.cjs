// Has npm fetch the items of a list, and copies each out of npm's cache into a folder.
const { execFileSync, spawnSync } = require('child_process');
const { createHash } = require('crypto');
const fs = require('fs');
const { dirname } = require('path');

const [list, output] = process.argv.slice(2);
const listed = JSON.parse(fs.readFileSync(list, 'utf8'));
const wanted = listed.filter(({ commit }) => !commit);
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

/** The name and the version that an archive gives itself. */
function idOf(file) {
  const options = ['--wildcards', '--no-wildcards-match-slash', '--occurrence=1', '*/package.json'];
  try {
    const { name, version } = JSON.parse(String(spawnSync('tar', ['-xzOf', file, ...options]).stdout).trim());
    return `${name}@${version}`;
  } catch {
    return undefined;
  }
}

/** Returns the items that did not come, and npm's words. */
function fetchAll(items, specOf) {
  const { files, said } = fetch(items.map(specOf));
  const found = new Map();
  for (const file of files) {
    for (const kind of ['sha512', 'sha256', 'sha1']) found.set(sumOf(fs.readFileSync(file), kind), file);
    // Where two claim one name, neither is believed.
    const id = items.every(({ sum }) => sum) ? undefined : idOf(file);
    if (id) found.set(id, found.has(id) || said ? undefined : file);
  }
  const fileOf = ({ sum, name, version }) => found.get(sum || `${name}@${version}`);
  for (const item of items) if (fileOf(item)) keep(item, fileOf(item));
  return { left: items.filter((item) => !fileOf(item)), said };
}

function fail(said) {
  console.error(said);
  process.exit(1);
}

// An address spares the registry's list of versions, but not every registry has the usual addresses.
const byName = (item) => (item.url ? addressOf(item) : `${item.name}@${item.version}`);
const isKnown = ({ sum, url }) => sum || !url;
const [known, singles] = [wanted.filter(isKnown), wanted.filter((item) => !isKnown(item))];
for (let start = 0; start < known.length; start += 250) {
  let { left, said } = fetchAll(known.slice(start, start + 250), addressOf);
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

// A client would build such a package with its own development dependencies, which no lock file has.
for (const { name, path } of listed.filter(({ commit }) => commit)) {
  const has = (file) => ['', '.js', '/index.js'].some((end) => fs.existsSync(`${output}/${path}/${file}${end}`));
  if (!has('package.json')) fail(`mplayer: the commit of ${name} has no package.json`);
  const {
    scripts = {},
    main,
    bin,
    exports,
  } = JSON.parse(fs.readFileSync(`${output}/${path}/package.json`, 'utf8').trim());
  const filesOf = (value) => (typeof value === 'string' ? [value] : Object.values(value || {}).flatMap(filesOf));
  const lacking = filesOf([main, bin, exports]).find((file) => !/\*|\.d\.[cm]?ts$/.test(file) && !has(file));
  if (lacking && (scripts.prepare || scripts.prepack))
    fail(`mplayer: ${name} comes from git, and has ${lacking} only once it is built. Depend on a published version.`);
}
