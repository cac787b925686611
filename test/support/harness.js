// Helpers for tests that run the built program. scripts/test.js builds it and sets MPLAYER_TEST_DIR.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';

export const REPO = join(import.meta.dirname, '../..');
export const TEST_DIR = process.env.MPLAYER_TEST_DIR;
assert.ok(TEST_DIR, 'Run tests with `npm test`, or `npm run test:only -- FILE`.');

const BIN = join(TEST_DIR, 'dist/mplayer.js');
/** The store that all test files share. A test that collects or damages a store takes one of its own. */
export const SHARED_CACHE = join(TEST_DIR, 'cache');
export const BOOKWORM = 'debian/bookworm/amd64';

let scratchMode = 0o700;
let scratchParent = join(TEST_DIR, 'scratch');
if (process.env.NODE_TEST_CONTEXT) {
  scratchParent = fs.mkdtempSync(`${scratchParent}/`);
  fs.chmodSync(scratchParent, 0o755);
  process.on('exit', () => spawnSync('rm', ['-rf', '--one-file-system', '--', scratchParent]));
}

/** A new, empty folder, deleted when the test file or the benchmark ends. */
export function scratch(name = 'scratch') {
  const folder = fs.mkdtempSync(join(scratchParent, `${name}-`));
  fs.chmodSync(folder, scratchMode);
  return folder;
}

/** Lets any user work in the scratch folders that are made from now on. */
export function openScratch() {
  scratchMode = 0o777;
}

/** Writes `{ path: content }` into a folder, and returns the folder. A script with a #! line becomes executable. */
export function writeFiles(files, folder = scratch('project')) {
  for (const [path, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(folder, path)), { recursive: true });
    fs.writeFileSync(join(folder, path), content, { mode: String(content).startsWith('#!') ? 0o755 : 0o644 });
  }
  return folder;
}

export function configFile(text) {
  return join(writeFiles({ 'config.cfg': `working_path: ${scratch('working')}\n${text}\n` }), 'config.cfg');
}

/**
 * Starts mplayer. Options: `cache`, `config` (a file), `prefix` (a command to run it under), `bin` (another mplayer),
 * `node`, and execa's. With null for `cache` or `config`, mplayer takes its default.
 */
export function start(
  args,
  { cache = SHARED_CACHE, config = configFile(''), prefix = [], bin = BIN, node = process.execPath, ...options } = {},
) {
  const places = [...(cache ? ['--cache-path', cache] : []), ...(config ? ['--config', config] : [])];
  const [program, ...rest] = [...prefix, node, bin, ...places, ...args];
  return execa(program, rest, {
    reject: false,
    stdin: options.input === undefined ? 'ignore' : 'pipe',
    cwd: scratch('cwd'),
    ...options,
  });
}

/** Runs mplayer with --json, and checks its exit status (`status`, by default 0). Returns `{ json, stderr }`. */
export async function mplayer(args, { status = 0, ...options } = {}) {
  const { exitCode, stdout, stderr } = await start(['--json', ...args], options);
  assert.equal(exitCode, status, `mplayer ${args.join(' ')}\n${stderr}`);
  return { json: JSON.parse(stdout), stderr };
}

/** Runs mplayer without --json, and checks that it succeeds. Returns its standard output. */
export async function stdoutOf(args, options) {
  const { exitCode, stdout, stderr } = await start(args, options);
  assert.equal(exitCode, 0, `mplayer ${args.join(' ')}\n${stdout}\n${stderr}`);
  return stdout;
}

/** Builds for one triplet. Returns its entry of the JSON, with `stderr`. */
export async function build(folder, { triplet = BOOKWORM, args = [], output = scratch('output'), ...options } = {}) {
  const { json, stderr } = await mplayer(['build', folder, triplet, '-o', output, ...args], options);
  return { ...json.targets[0], stderr };
}

/** The names of the steps that were not hits. */
export function misses(target) {
  return target.steps.filter((step) => !step.cached).map((step) => step.name);
}

export function step(target, name) {
  return target.steps.findLast((candidate) => candidate.name === name);
}

/** Each step's name and digest. */
export function digests(target) {
  return target.steps.map(({ name, digest }) => `${name} ${digest}`);
}

/** The file names of a build's packages, sorted. */
export function packageNames(target) {
  return target.packages.map((path) => basename(path)).sort();
}

/** A control file in multipackager's layout. */
export function control(name, fields = {}) {
  const all = {
    Package: name,
    Version: '1.0',
    Architecture: 'any',
    Maintainer: 'Tests <tests@example.org>',
    Description: 'a test',
    ...fields,
  };
  return Object.entries(all)
    .map(([field, value]) => `${field}: ${value}\n`)
    .join('');
}

/** A project that is built by a script, whose /install_root/usr/share/NAME is in $out. It is new to every store. */
export function projectWithScript(name, script, files) {
  const folder = scratch(name);
  const text = `# ${folder}\nset -e\nout=$1/usr/share/${name}\nmkdir -p "$out"\n${script}\n`;
  return writeFiles({ 'multipackager.sh': text, ...files }, folder);
}

/** Such a project with a control file. */
export function scriptProject(name, script, fields = {}, files = {}) {
  return projectWithScript(name, script, { 'debian/control': control(name, fields), ...files });
}

export async function run(program, args, options) {
  return (await execa(program, args, options)).stdout;
}

/** Runs a shell script in a private mount namespace, where its mounts end with it. */
export function privately(script, ...args) {
  return run('unshare', ['--mount', '--propagation=private', 'sh', '-ec', script, 'sh', ...args]);
}

/** A `prefix` that takes the network away. */
export const NO_NETWORK = ['unshare', '--net'];

/** A `prefix` that first runs a shell script in a private mount namespace. Its arguments are $1 and onwards. */
export function afterMounting(script, ...args) {
  const whole = `${script}\nshift ${args.length}; exec "$@"`;
  return ['unshare', '--mount', '--propagation=private', 'sh', '-ec', whole, 'sh', ...args];
}

/** A `prefix` under which the host lacks these programs. */
export function without(...programs) {
  return afterMounting(`for name in ${programs.join(' ')}; do mount --bind /dev/null "$(command -v $name)"; done`);
}

/** A new folder with the files of a .deb. */
export async function unpackDeb(deb) {
  const folder = scratch('unpacked');
  await run('dpkg-deb', ['-x', deb, folder]);
  return folder;
}

/** One file's content, out of a .deb. */
export async function fileInDeb(deb, path) {
  return fs.readFileSync(join(await unpackDeb(deb), path), 'utf8');
}

/** A copy of the shared store at another cache path, for a test that collects. Layers' files are hard links. */
export async function copyOfSharedStore() {
  const cache = scratch('cache');
  await run(
    process.execPath,
    ['--import', './scripts/register.js', join(import.meta.dirname, 'copy-store.js'), SHARED_CACHE, cache],
    { cwd: REPO },
  );
  return cache;
}

/**
 * One stand-in's configuration. The first test file to ask starts its server, which lasts as long as the run: the shared
 * store has one index for each triplet, so all must use one address.
 */
async function standIn(type) {
  const [output, errors, pid] = ['cfg', 'log', 'pid'].map((ending) => join(TEST_DIR, 'scratch', `${type}.${ending}`));
  const read = (file) => (fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '');
  if (fs.mkdirSync(join(TEST_DIR, 'scratch', `${type}.started`), { recursive: true })) {
    const folder = process.env.MPLAYER_TEST_MIRRORS ?? join(TEST_DIR, 'mirrors');
    const stdio = ['ignore', fs.openSync(output, 'w'), fs.openSync(errors, 'w')];
    const server = spawn(join(REPO, 'test/mirrors/serve'), ['--dir', folder, type], { stdio });
    fs.writeFileSync(pid, String(server.pid));
    server.unref();
  }
  while (!read(output).includes('# ready')) {
    const ended = read(pid) && !/^State:\s+[^Z\s]/m.test(read(`/proc/${read(pid)}/status`));
    assert.ok(!ended, `The stand-in for ${type} ended:\n${read(errors)}`);
    await sleep(200);
  }
  return read(output);
}

/** The configuration of the stand-in mirrors as text, and the triplet of each type. */
export async function mirrors(...types) {
  if (process.env.MPLAYER_TEST_VENDORS) {
    const triplets = { ubuntu: 'ubuntu/noble/amd64', fedora: 'fedora/43/amd64', arch: 'arch/latest/amd64' };
    return { text: types.map((type) => `distro: ${triplets[type]}\n`).join(''), triplets };
  }
  const text = (await Promise.all(types.map(standIn))).join('');
  const triplets = Object.fromEntries(
    [...text.matchAll(/^distro: (\S+) (\S+) (\S+)$/gm)].map(([, ...words]) => [words[0], words.join('/')]),
  );
  return { text, triplets };
}
