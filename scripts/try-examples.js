// Builds, checks and publishes each example for each triplet, and prints a table for a bug report. Progress goes to standard error.
//
//   scripts/try-examples [TRIPLET…] [--only EXAMPLE]… [--user NAME] [--config FILE] [--cache-path DIR]
//
// Without a triplet it takes every supported release. Root also builds as the --user, by default the one who ran sudo.
import fs from 'node:fs';
import os from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { execa } from 'execa';
import { HOST_ARCHITECTURE } from '../src/architecture.ts';
import { usualTriplets } from '../src/ecosystems/index.ts';
import { osRelease } from '../src/host.ts';
import { tripletName } from '../src/triplet.ts';
import { reportOf } from './try-examples-report.js';

const REPO = join(import.meta.dirname, '..');
const PROGRAM = process.env.MPLAYER ?? join(REPO, 'bin/mplayer.cjs');
const ALL = fs.readdirSync(join(REPO, 'examples'));

const text = { type: 'string' };
const options = { only: { ...text, multiple: true }, user: text, config: text, 'cache-path': text };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const examples = values.only ?? ALL;
if (examples.some((name) => !ALL.includes(name))) {
  console.error(`error: --only takes one of ${ALL.join(', ')}`);
  process.exit(2);
}
const supported = (await usualTriplets()).filter(({ architecture }) => architecture === HOST_ARCHITECTURE);
const triplets = positionals.length > 0 ? positionals : supported.map((triplet) => tripletName(triplet, '/'));
const isRoot = process.geteuid() === 0;
const user = isRoot ? (values.user ?? process.env.SUDO_USER) : undefined;

const work = fs.mkdtempSync(join(os.tmpdir(), 'mplayer-examples-'));
process.on('exit', () => fs.rmSync(work, { recursive: true, force: true }));
process.on('SIGINT', () => process.exit(130));

/** A key for this run's sites. */
async function makeKey() {
  const [home, file] = [fs.mkdtempSync(join(work, 'gnupg')), join(work, 'key.asc')];
  const gpg = (...args) => execa('gpg', ['--homedir', home, '--batch', '--passphrase=', ...args]);
  await gpg('--quick-generate-key', 'Examples <examples@mplayer.invalid>', 'rsa3072', 'sign', 'never');
  await gpg('--armor', '--output', file, '--export-secret-keys');
  await execa('gpgconf', ['--homedir', home, '--kill', 'gpg-agent']);
  return file;
}

/** Returns nothing when all went well, and else what did not. A user has a store of their own. */
async function failureOf(words, asUser) {
  const places = ['config', ...(asUser ? [] : ['cache-path'])].filter((name) => values[name]);
  const line = [process.execPath, PROGRAM, ...words, ...places.map((name) => `--${name}=${resolve(values[name])}`)];
  const become = asUser ? ['runuser', '--user', asUser, '--', 'env', '-uXDG_CACHE_HOME', '-uXDG_CONFIG_HOME'] : [];
  const [program, ...args] = [...become, ...line, '--json'];
  const { failed, stdout, stderr, shortMessage } = await execa(program, args, { reject: false, stdin: 'ignore' });
  if (!failed) return undefined;
  console.error(stderr);
  if (!stdout?.startsWith('{')) return stderr || shortMessage;
  const result = JSON.parse(stdout);
  const messages = [result, ...(result.targets ?? [])].flatMap(({ error, checks = [] }) => [
    ...checks.filter(({ status }) => status === 'failed').map(({ name, message }) => `${name}: ${message}`),
    ...(error ? [error.message] : []),
  ]);
  return messages[0] ?? stderr;
}

const key = await makeKey();

/** Each column's command. */
function stagesFor(example, triplet) {
  const project = [join(REPO, 'examples', example), triplet];
  const own = join(work, triplet.replaceAll('/', '-'));
  const build = (...more) => ['build', ...project, '--output', join(own, example), ...more];
  const greets = ['--test-command', `mplayer-${example} | grep 'Hello from mplayer'`];
  const site = ['--to', join(own, 'site'), '--url', 'https://packages.invalid', '--sign-key', key];
  return {
    build: () => failureOf(build()),
    lint: () => failureOf(build('--lint')),
    source: () => failureOf(build('--source')),
    check: () => failureOf(['check', ...project, ...greets]),
    publish: () => failureOf(['publish', ...project, ...site]),
    ...(user && { 'as a user': () => failureOf(['check', ...project, ...greets], user) }),
  };
}

const results = [];

async function passes(result, attempt) {
  const failure = await attempt();
  console.error(`${Object.values(result).join(', ')}: ${failure ? 'FAILED' : 'ok'}`);
  results.push({ ...result, failure });
  return !failure;
}

for (const triplet of triplets) {
  if (!(await passes({ triplet, stage: 'servers' }, () => failureOf(['doctor', '--online', triplet])))) continue;
  for (const example of examples) {
    for (const [stage, attempt] of Object.entries(stagesFor(example, triplet)))
      if (!(await passes({ triplet, example, stage }, attempt)) && stage === 'build') break;
  }
}

const { stdout: version } = await execa(process.execPath, [PROGRAM, '--version']);
const { stdout: commit } = await execa('git', ['rev-parse', '--short', 'HEAD'], { cwd: REPO, reject: false });
const host = [
  osRelease().PRETTY_NAME,
  `Linux ${os.release()}`,
  `Node ${process.version}`,
  isRoot ? 'as root' : 'as a user',
];
console.log(`${[version, commit].filter(Boolean).join(' at ')}, on ${host.join(', ')}\n`);
console.log(reportOf(results, ['servers', ...Object.keys(stagesFor('', ''))]));
if (isRoot && !user) console.log('\nNothing ran as a user. Name one with --user.');
process.exitCode = results.some(({ failure }) => failure) ? 1 : 0;
