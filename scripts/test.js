// Runs tests, with one store between them. docs/testing.md explains the suites.
//
//   test.js [--unit | --long] [FILE…]
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import { join, relative, resolve } from 'node:path';
import { run } from 'node:test';
import { spec } from 'node:test/reporters';
import tls from 'node:tls';
import { parseArgs } from 'node:util';
import { REPO, enterScratchFolder, enterWorkFolder } from './work-folder.js';

/** These start first, so that none is left to finish alone, and so that they wait for different roots. */
const FIRST = [
  ...['three-formats', 'lock', 'python-deb', 'languages', 'fedora', 'arch', 'remote-cache'].map(
    (name) => `e2e/${name}`,
  ),
  ...['fedora', 'python-releases', 'architectures', 'reproducible'].map((name) => `long/${name}`),
  'unit/src/net/download',
].map((name) => `test/${name}.test.js`);

/** With this much free memory, a run's folder is a tmpfs. The long suite would not fit. */
const ROOMY = 16 * 2 ** 30;

function filesIn(...folders) {
  const files = folders.flatMap((folder) =>
    fs
      .readdirSync(join('test', folder), { recursive: true })
      .filter((path) => path.endsWith('.test.js'))
      .map((path) => join('test', folder, path))
      .sort(),
  );
  return [...new Set([...FIRST.filter((file) => files.includes(file)), ...files])];
}

/** Runs this script again with a tmpfs as its folder. The mount is private, and goes with the last process. */
function runInMemory() {
  const folder = fs.mkdtempSync('/var/tmp/mplayer-test-');
  const script = `mount -t tmpfs -o size=${ROOMY},nr_inodes=0 tmpfs "$MPLAYER_TEST_DIR"; exec "$@"`;
  const env = { ...process.env, MPLAYER_TEST_DIR: folder };
  const command = ['--mount', '--propagation=private', 'sh', '-ec', script, 'sh', ...process.argv];
  process.on('SIGINT', () => {});
  const { status } = spawnSync('unshare', command, { env, stdio: 'inherit' });
  fs.rmdirSync(folder);
  process.exit(status ?? 1);
}

/** Node parses NODE_EXTRA_CA_CERTS at every start, which can double its time. These two are read only for TLS. */
function deferAuthorities() {
  const { NODE_EXTRA_CA_CERTS, SSL_CERT_FILE, MPLAYER_TEST_DIR } = process.env;
  if (!NODE_EXTRA_CA_CERTS) return;
  const named = [...new Set([NODE_EXTRA_CA_CERTS, SSL_CERT_FILE])].filter((file) => file && fs.existsSync(file));
  const bundle = join(MPLAYER_TEST_DIR, 'scratch/authorities.pem');
  fs.writeFileSync(bundle, [...tls.rootCertificates, ...named.map((file) => fs.readFileSync(file))].join('\n'));
  process.env.SSL_CERT_FILE = bundle;
  process.env.npm_config_cafile ??= bundle;
  delete process.env.NODE_EXTRA_CA_CERTS;
}

/** The report keeps the files' order, and so can be an hour behind. */
function tellAtOnce({ name, details: { error, duration_ms } }) {
  if (name.endsWith('.test.js')) console.error(`${name} took ${Math.round(duration_ms / 1000)} s`);
  if (error && error.failureType !== 'subtestsFailed') console.error(`Failed: ${name}\n`, error.cause ?? error.message);
}

const options = { unit: { type: 'boolean' }, long: { type: 'boolean' } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });

const inMemory = !values.long && !process.env.MPLAYER_TEST_DIR && process.geteuid() === 0 && os.freemem() > ROOMY;
if (values.unit) enterScratchFolder(os.tmpdir());
else if (inMemory) runInMemory();
else enterWorkFolder();
deferAuthorities();

const given = positionals.map((file) => relative(REPO, resolve(file)));
process.chdir(REPO);
const folders = values.unit ? ['unit'] : values.long ? ['long'] : ['e2e', 'system', 'fuzz'];
if (values.long) process.env.MPLAYER_TEST_LONG = '1';
const hasLongTests = (file) => fs.readFileSync(file, 'utf8').includes('/support/long.js');
const files =
  given.length > 0 ? given : [...filesIn(...folders), ...(values.long ? filesIn('e2e').filter(hasLongTests) : [])];

// Node 20 has no execArgv option, and gives each file's process this one's.
const execArgv = ['--import', './scripts/register.js'];
// The harness's execa is over a hundred modules, which load three times as fast before any hook is registered.
if (!values.unit) execArgv.unshift('--import', 'execa');
process.execArgv.push(...execArgv);
// One more file than there are processors fills the time that another spends waiting.
run({ files, execArgv, concurrency: os.availableParallelism() + 1 })
  .on('test:fail', () => (process.exitCode = 1))
  .on('test:complete', (test) => values.unit || tellAtOnce(test))
  .compose(spec)
  .pipe(process.stdout);
