// Builds every project in a folder as a new user would, has its package do its job, and checks it. docs/benchmarks.md has the results.
//
//   node --import ./scripts/register.js bench/projects.js [--triplet T] [--cache-path DIR] [--config FILE] [--output DIR]
//     [--jobs N] [--lint] [--no-job] FOLDER [NAME…]
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { execa } from 'execa';
import pLimit from 'p-limit';
import { parse } from 'smol-toml';
import { borrowedFromDebian, compareWithDebian, debianArchive } from './projects/debian.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    triplet: { type: 'string', default: 'debian/trixie/amd64' },
    'cache-path': { type: 'string' },
    config: { type: 'string' },
    output: { type: 'string' },
    jobs: { type: 'string', default: '1' },
    lint: { type: 'boolean' },
    'no-job': { type: 'boolean' },
  },
});
const [folder, ...named] = positionals;
if (!folder) {
  console.error('Name a folder that holds a folder for each project.');
  process.exit(2);
}
const output = values.output ?? fs.mkdtempSync(join(tmpdir(), 'mplayer-projects-'));
const [distribution, release, architecture] = values.triplet.split('/');
const read = (name) => fs.readFileSync(join(import.meta.dirname, 'projects', name), 'utf8');
const entries = parse(read('jobs.toml'));

async function mplayer(command, name, ...args) {
  const store = ['cache-path', 'config'].flatMap((option) => (values[option] ? [`--${option}`, values[option]] : []));
  const words = [command, join(folder, name), values.triplet, '--json', '-o', join(output, name), '--timeout', '15m'];
  const program = join(import.meta.dirname, '../dist/mplayer.js');
  const { stdout, stderr } = await execa(process.execPath, [program, ...words, ...store, ...args], { reject: false });
  fs.appendFileSync(join(output, `${name}.log`), `${stderr}\n`);
  const { targets, error } = JSON.parse(stdout);
  return targets?.[0] ?? { error };
}

const build = (name, ...args) => mplayer('build', name, ...args);

/** A package file's name and upstream version. multipackager's names have the release in them. */
function partsOf(path) {
  const file = basename(path);
  const [, name, version] =
    /^(.+?)_(.+?)(?:-[^-]+)?_\w+\.deb$/.exec(file) ?? /^(.+)-([^-]+)-[^-]+(?:\.rpm|-\w+\.pkg\.tar\.\w+)$/.exec(file);
  return { name: name.replace(new RegExp(`(-|\\.[a-z]+)${release}$`), ''), version: /\d+(\.\d+)*/.exec(version)[0] };
}

const quote = (word) => `'${word.replaceAll("'", "'\\''")}'`;
const commandOf = (script, ...args) => ['exec bash -c', ...[read(script), script, ...args].map(quote)].join(' ');

async function tryJob(name, { job, version: tell = '' }, packages) {
  const { error } = await build(name, '--test-command', commandOf('job.sh', job, tell, partsOf(packages[0]).version));
  const status = /test command failed with status (6[567])/.exec(error?.message)?.[1];
  if (error && !status) return { job: false, why: error.message };
  const faults = status ? status - 64 : 0;
  return { job: !(faults & 1), version: tell ? !(faults & 2) : undefined, done: !error };
}

async function lintErrors(name) {
  const { error } = await build(name, '--lint');
  return error ? (/finds (\d+) error/.exec(error.message)?.[1] ?? '?') : 0;
}

/** Where the distribution has the package, the upgrade is from its version. That is often the same release, revised. */
async function tryTrials(name) {
  const { checks, error } = await mplayer('check', name, '--revision', '99');
  const failures = error ? [error] : checks.filter(({ status }) => status === 'failed');
  return {
    checked: failures.length === 0,
    upgraded: checks?.some((one) => one.name === 'upgrade' && one.status !== 'skipped'),
    failures: failures.map(({ name: trial = 'check', message }) => `${trial}: ${message}`),
  };
}

let archive;

async function survey(name) {
  fs.writeFileSync(join(output, `${name}.log`), '');
  const entry = values['no-job'] ? undefined : entries[name];
  const started = performance.now();
  const { error, packages, attempts = 1 } = await build(name);
  const seconds = Math.round((performance.now() - started) / 1000);
  const row = { name, seconds, hasJob: Boolean(entry), inDebian: Boolean(entry?.debian) && distribution === 'debian' };
  if (error) return { ...row, built: false, why: error.message };
  Object.assign(row, entry && (await tryJob(name, entry, packages)), await tryTrials(name));
  if (values.lint) row.errors = await lintErrors(name);
  if (row.inDebian) {
    const debs = packages.filter((path) => path.endsWith('.deb'));
    const borrowed = await borrowedFromDebian(entry, debs);
    if (borrowed) Object.assign(row, { job: false, done: false, why: `It depends on Debian's own ${borrowed}.` });
    archive ??= debianArchive(release, architecture, join(output, '.debian'));
    Object.assign(row, await compareWithDebian(await archive, entry, debs));
  }
  return { ...row, built: true, attempts };
}

const shown = (value) => ({ true: 'yes', false: 'no', undefined: '-' })[value] ?? String(value);
const line = (name, ...cells) =>
  [`${name} `.padEnd(22), ...cells.map((cell) => shown(cell).padEnd(9))].join('').trimEnd();

function print(row) {
  const { name, built, job, version, checked, expected, missing, errors, attempts, seconds, why, failures = [] } = row;
  const ofDebian = expected && `${expected.length - missing.length}/${expected.length}`;
  const notes = [why?.split('\n')[0].slice(0, 200), missing?.length && `Lacks ${missing.join(', ')}`].filter(Boolean);
  console.log(line(name, built, job, version, checked, ofDebian, errors, attempts, seconds, notes.join(' ')));
  for (const failure of failures) console.log(failure.replace(/^/gm, '    '));
}

function printFigures(rows) {
  const share = (what, among, passes) => {
    const count = among.filter(passes).length;
    if (among.length > 0)
      console.log(`${what}: ${count} of ${among.length}, ${Math.round((100 * count) / among.length)}%`);
  };
  const [withJob, inDebian] = ['hasJob', 'inDebian'].map((flag) => rows.filter((row) => row[flag]));
  const hasAll = (kinds) => (row) => row.built && !row.missing.some((item) => kinds.test(item));
  share('Builds', rows, ({ built }) => built);
  share('Does its job and tells its version', withJob, ({ done }) => done);
  const passes = ({ checked }) => checked;
  share(
    'Passes mplayer check',
    rows.filter(({ built }) => built),
    passes,
  );
  share(
    "Of those with an upgrade from the distribution's version",
    rows.filter(({ upgraded }) => upgraded),
    passes,
  );
  share(
    'Has every program, manual page and unit that Debian takes from upstream',
    inDebian,
    hasAll(/^(program|manual|unit) /),
  );
  share('Has the completions and linked libraries too', inDebian, hasAll(/./));
  const attempts = rows.flatMap((row) => row.attempts ?? []).sort((a, b) => a - b);
  const middle = (attempts.length - 1) / 2;
  if (attempts.length > 0)
    console.log(`Median attempts: ${(attempts[Math.floor(middle)] + attempts[Math.ceil(middle)]) / 2}`);
}

fs.mkdirSync(output, { recursive: true });
const all = fs.readdirSync(folder).filter((name) => fs.statSync(join(folder, name)).isDirectory());
console.log(line('project', 'built', 'job', 'version', 'check', 'Debian', 'lint', 'attempts', 'seconds'));
const rows = await pLimit(Number(values.jobs)).map(named.length > 0 ? named : all, async (name) => {
  const row = await survey(name);
  print(row);
  return row;
});
printFigures(rows);
console.log(`Packages and logs are in ${output}.`);
